import { CONFLICT_START } from '../../core/input/conflicts.ts';
import { archiveAround } from './names/kinds.ts';

const FOR_LOOSE = 'If a test was changed on purpose, "grade --update" replaces its expected answer.';
const FOR_ARCHIVED =
  'If a test in an archive was changed on purpose, unpack the archive, run "grade --update" on the folder, and pack it again.';

/** How to replace these mismatches' expected answers. It says nothing of a file with other text, which `--update` would leave. */
export function updateAdvice(mismatches: { input: string; expected?: string; warnings?: string[] }[]): string[] {
  const outdated = mismatches.filter(({ expected = '', warnings = [] }) => {
    if (warnings.includes('text-in-answer')) return false;
    return /^(-?\d+)?$/.test(expected) || expected.startsWith(CONFLICT_START);
  });
  const archived = outdated.filter(({ input }) => archiveAround(input) !== undefined).length;
  return [...(archived < outdated.length ? [FOR_LOOSE] : []), ...(archived > 0 ? [FOR_ARCHIVED] : [])];
}
