/** What a deploy does to a stack's settings. */

import { shellWord, visible } from '../../lib/base/quoting.ts';
import { stackName } from '../../lib/tools/client/settings.ts';
import type { Yaml } from '../local-cloud/template.ts';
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

export function describeChanges(after: Parameters, stack?: ExistingStack): string {
  const names = Object.keys(PARAMETERS);
  const shown = (value = 'none'): string => visible(value === '' ? shellWord(value) : value);
  if (!stack) {
    return ['The stack is new, with these settings:', ...names.map((name) => `  ${name}: ${shown(after[name])}`)].join(
      '\n',
    );
  }
  const changes = names
    .filter((name) => after[name] !== stack.settings[name])
    .map((name) => `  ${name}: from ${shown(stack.settings[name])} to ${shown(after[name])}`);
  if (changes.length === 0) return 'The stack keeps all of its settings.';
  return ['These settings will change, and the stack keeps the rest:', ...changes].join('\n');
}

/** What the stack has and the package lacks, as one from an earlier release may. Nothing if there is none. */
export function describeRemovals(template: Yaml, stack?: ExistingStack): string[] {
  const removed = ['Resources', 'Outputs'].flatMap((section) =>
    Object.keys(stack?.template[section] ?? {}).filter((id) => !(id in template[section])),
  );
  return removed.length > 0
    ? [`This package lacks these parts of the stack, so they will go: ${removed.join(', ')}.`]
    : [];
}
