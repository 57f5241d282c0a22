/** What a deploy says last. */

import { shellWord } from '../../lib/base/quoting.ts';
import type { Stack } from '../../lib/tools/client/connect.ts';
import { frameworkCommand, ourCommand } from './commands-to-type.ts';
import type { DeployOptions } from './options.ts';

export const NOBODY_HEARS = `
Alarms go to nobody, unless you have subscribed to the stack's AlarmTopicArn.
To have them mailed, deploy with --param alarmEmail=ADDRESS.`;

export const NO_BUDGET = `
Nothing limits what the public endpoint can cost in a day.
To have it close at one dollar, deploy with --param apiDailyBudget=1.`;

export const OVER_BUDGET = `
The endpoint has used up today's apiDailyBudget, so it stays closed until midnight UTC. A larger budget opens it sooner.`;

export const FIRST_MINUTES = `
The buckets are new, and AWS needs some minutes to set them up:
  For about five, an upload may send no event and stay "pending". Push it again, or run "regrade".
  For fifteen, a replaced or deleted file may not be kept, and a new one may be reported missing.`;

export const OVERDUE_AT_FIRST = `
The alarm RegradeOverdue starts on, and may stay on for an hour after the first regrade, as AWS evaluates it hourly.`;

export const NEWLY_VERSIONED = `
The input bucket now keeps replaced and deleted files. AWS advises waiting fifteen minutes before you upload.`;

export function afterSuccess(options: DeployOptions, { outputs }: Stack): string {
  const commands = ['push examples --out answers', 'status', 'regrade --show'];
  return `
Started a full regrade, which mends any answer that differs.

  Endpoint       ${outputs.HttpApiUrl}
  Input bucket   ${outputs.InputBucketName}
  Output bucket  ${outputs.OutputBucketName}

Next, try:

${commands.map((command) => `  ${ourCommand(command, options)}`).join('\n')}`;
}

/** `flags` are those of the deploy that Lambda refused. */
export function afterMemoryRefusal(flags: string[], megabytes: number): string {
  return `
This AWS account allows a function at most ${megabytes} MB, as some new accounts do. To deploy within that, run:

  npm run deploy -- ${[...flags, '--param', `memoryLimit=${megabytes}`].map(shellWord).join(' ')}
`;
}

export function afterFailure(options: DeployOptions): string {
  return `
The stack is deployed, but its check did not pass, so no regrade was started. Mend the cause, and then run:

  ${ourCommand('check', options)}
  ${ourCommand('regrade', options)}

Until then, uploads and scheduled regrades use this build.`;
}

/** `timestamp` names the last build that passed its check, if that still exists. */
export function wayBack(options: DeployOptions, timestamp?: string): string {
  if (timestamp === undefined) {
    return `There is no build to go back to: of the last five, which are kept, none is known to have passed its check.
If an earlier commit or package worked, deploy that.`;
  }
  return `To go back to the last build that passed its check, with the settings that it had:

  ${frameworkCommand(`rollback --timestamp ${shellWord(timestamp)}`, options)}`;
}
