/** What a deploy does to a stack's resources, from comparing two templates. A change set would be a write to AWS. */
import { isDeepStrictEqual } from 'node:util';
import type { Yaml } from '../local-cloud/template.ts';
import type { CodeChanges } from './deployed-code.ts';

export function describeResources(template: Yaml, deployed: Yaml = {}, code: CodeChanges = new Map()): string {
  const before = resourcesIn(deployed);
  const after = resourcesIn(template);
  const lines: string[] = [];
  for (const id of Object.keys({ ...after, ...before }).sort()) {
    const name = `${id} (${(after[id] ?? before[id]).Type})`;
    const changed = withCodeChange(changedFields(before[id], after[id]), code.get(id));
    if (!before[id]) lines.push(`  add     ${name}`);
    else if (!after[id]) lines.push(`  remove  ${name}`);
    else if (changed.length > 0) lines.push(`  change  ${name}: ${changed.join(', ')}`);
  }
  const heading = lines.length > 0 ? 'What the deploy does to the resources:' : 'No resource differs from the stack.';
  return [heading, ...lines, ...notesOnCode(code)].join('\n');
}

/** Goes by the function's code itself, in place of its key in the template. */
function withCodeChange(fields: string[], change: ReturnType<CodeChanges['get']>): string[] {
  if (!change) return fields;
  const others = fields.filter((field) => field !== 'Code');
  if (change === 'same') return others;
  return [change === 'changed' ? 'Code' : 'perhaps Code', ...others];
}

function notesOnCode(code: CodeChanges): string[] {
  const changes = [...code.values()];
  const fault = changes.find((change) => change instanceof Error);
  if (fault) return [`"perhaps Code" means that the deployed code could not be compared. ${fault.message}`];
  const isAllSame = changes.length > 0 && changes.every((change) => change === 'same');
  return isAllSame ? ['Every deployed function already has this code.'] : [];
}

/** By their logical IDs, without those that a condition leaves out. */
export function resourcesIn({ Resources = {}, Conditions }: Yaml): Record<string, Yaml> {
  const holds = (test: Yaml): boolean => {
    if (test.Condition) return holds(Conditions[test.Condition]);
    if (test['Fn::Not']) return !holds(test['Fn::Not'][0]);
    if (test['Fn::And']) return test['Fn::And'].every(holds);
    // Any other kind is from someone's own edit, and is taken to hold.
    return isDeepStrictEqual(test['Fn::Equals']?.[0], test['Fn::Equals']?.[1]);
  };
  return Object.fromEntries(Object.entries<Yaml>(Resources).filter(([, each]) => !each.Condition || holds(each)));
}

/** The properties that differ, and attributes such as DeletionPolicy. */
function changedFields(before: Yaml, after: Yaml): string[] {
  const [old, now] = [before, after].map(({ Properties, ...attributes } = {}) => ({ ...attributes, ...Properties }));
  return Object.keys({ ...old, ...now }).filter((field) => !isDeepStrictEqual(old[field], now[field]));
}
