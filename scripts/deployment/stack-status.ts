/** Whether CloudFormation will let a stack be updated, and what to do when it will not. */
import { DescribeStacksCommand, type Stack, type StackStatus } from '@aws-sdk/client-cloudformation';
import { type Backoff, pauseAfter } from '../../lib/base/backoff.ts';
import { visible } from '../../lib/base/quoting.ts';
import { cloudFormation } from '../../lib/tools/client/connect.ts';
import { type Settings, stackName } from '../../lib/tools/client/settings.ts';
import { StackError } from '../../lib/tools/client/stack-error.ts';
import { cloudFormationCommand, frameworkCommand } from './commands-to-type.ts';
import type { DeployOptions } from './options.ts';

const WHILE_BUSY: Backoff = { firstMs: 500, longestMs: 10_000 };

/** Undefined if there is no such stack. */
export async function describeStack(settings: Settings): Promise<Stack | undefined> {
  try {
    const request = new DescribeStacksCommand({ StackName: stackName(settings.stage) });
    return (await cloudFormation(settings).send(request)).Stacks?.[0];
  } catch (error) {
    if (error instanceof StackError && error.kind === 'missing') return undefined;
    throw error;
  }
}

/** Describes the stack once CloudFormation has stopped changing it, and prints each state that it waits through. */
export async function stackAtRest(options: DeployOptions): Promise<Stack | undefined> {
  let told: StackStatus | undefined;
  for (let tries = 1; ; tries++) {
    const stack = await describeStack(options.settings);
    if (!stack || !isBusy(stack)) return stack;
    if (stack.StackStatus !== told) console.log(whileWaiting(stack, options));
    told = stack.StackStatus;
    await pauseAfter(tries, WHILE_BUSY);
  }
}

/** REVIEW_IN_PROGRESS is a stack that has only a change set. It stays so until someone acts. */
function isBusy({ StackStatus }: Stack): boolean {
  return StackStatus !== 'REVIEW_IN_PROGRESS' && /_IN_PROGRESS$/.test(StackStatus ?? '');
}

function whileWaiting({ StackStatus }: Stack, options: DeployOptions): string {
  const waiting = `The stack is in the state ${StackStatus}. Waiting for CloudFormation to finish; Ctrl-C stops only the wait.`;
  if (StackStatus !== 'UPDATE_IN_PROGRESS') return waiting;
  return `${waiting}\nIf that update is stuck, this cancels it:\n\n  ${cloudFormationCommand('cancel-update-stack', options)}\n`;
}

/** For a stack at rest that cannot be updated, says what state it is in and what to do. Otherwise it is undefined. */
export function describeIfStuck(stack: Stack, options: DeployOptions): string | undefined {
  const remedy = remedyFor(stack, options);
  if (!remedy) return undefined;
  const reason = stack.StackStatusReason ? `\nCloudFormation says: ${visible(stack.StackStatusReason)}` : '';
  return `\nThe stack is in the state ${stack.StackStatus}, in which it cannot be deployed to.${reason}\n${remedy}\n`;
}

function remedyFor({ StackStatus }: Stack, options: DeployOptions): string | undefined {
  const run = (advice: string, command: string): string => `${advice}, and then deploy again:\n\n  ${command}`;
  const aws = (command: string): string => cloudFormationCommand(command, options);
  switch (StackStatus) {
    case 'UPDATE_ROLLBACK_FAILED':
      return run('Mend what stopped the rollback, finish it with this command', aws('continue-update-rollback'));
    case 'UPDATE_FAILED':
      return run('Roll it back with this command', aws('rollback-stack'));
    case 'CREATE_FAILED':
    case 'ROLLBACK_FAILED':
    case 'ROLLBACK_COMPLETE':
    case 'REVIEW_IN_PROGRESS':
      return run('It was never fully created. Delete it with this command', aws('delete-stack'));
    case 'DELETE_FAILED':
      return run('Mend what stopped its removal, finish that with this command', frameworkCommand('remove', options));
    case 'IMPORT_ROLLBACK_FAILED':
      return "Its events in CloudFormation's console say which import failed.";
    default:
      return undefined;
  }
}

/** The framework gives up at the first resource that fails, while CloudFormation is still rolling back. */
export async function describeAfterFailure(options: DeployOptions): Promise<string> {
  const stack = await stackAtRest(options);
  if (!stack) return 'There is no stack now. Mend the cause, and deploy again.';
  const ready = `The stack is in the state ${stack.StackStatus}, so you can deploy again once the cause is mended.`;
  return describeIfStuck(stack, options) ?? ready;
}
