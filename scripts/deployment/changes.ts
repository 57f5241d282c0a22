/** What a deploy does to a stack's settings. */

import { shellWord, visible } from '../../lib/base/quoting.ts';
import { stackName } from '../../lib/tools/client/settings.ts';
import type { ExistingStack } from './existing-stack.ts';
import type { DeployOptions } from './options.ts';
import { defaultParameters, PARAMETERS, type Parameters, resolvedSuffix } from './parameters.ts';

/**
 * Those that were given, and otherwise the stack's own.
 * @throws if they would swap the stack's buckets for empty ones.
 */
export function settingsAfter({ settings }: DeployOptions, given: Parameters, stack?: ExistingStack): Parameters {
  const after = { ...defaultParameters(settings.stage), ...stack?.settings, ...given };
  if (!stack) return after;
  const bucketOf = ({ bucketSuffix }: Parameters): string =>
    `${stackName(settings.stage)}-input${resolvedSuffix(bucketSuffix, settings.aws.region, stack.account)}`;
  if (bucketOf(after) === bucketOf(stack.settings)) return { ...after, bucketSuffix: stack.settings.bucketSuffix };
  throw new Error(
    `That bucketSuffix would swap the stack's buckets, such as ${bucketOf(stack.settings)}, for empty ones, so nothing was deployed. Leave it out, or deploy another --stage.`,
  );
}

export function describeSettings(after: Parameters, stack?: ExistingStack): string {
  const shown = (value = 'none'): string => visible(value === '' ? shellWord(value) : value);
  const lines = Object.keys(PARAMETERS).map((name) =>
    stack && stack.settings[name] !== after[name]
      ? `  ${name}: from ${shown(stack.settings[name])} to ${shown(after[name])}`
      : `  ${name}: ${shown(after[name])}`,
  );
  return [
    stack ? 'The stack exists, and gets these settings:' : 'The stack is new, with these settings:',
    ...lines,
  ].join('\n');
}
