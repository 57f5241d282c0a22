import { grouped } from '../../../base/counts.ts';
import type { Group } from '../../client/groups.ts';
import { type Column, formatColumns } from '../output/columns.ts';

const COLUMNS: Column<Group>[] = [
  { title: 'TESTS', cell: ({ counts, pending }) => grouped(counts.tests + pending.length), right: true },
  countColumn('MATCH', ({ counts }) => counts.match),
  countColumn('SOLVED', ({ counts }) => counts.solved),
  countColumn('MISMATCH', ({ counts }) => counts.mismatch),
  countColumn('INVALID', ({ counts }) => counts.invalid),
  countColumn('PENDING', ({ pending }) => pending.length),
  countColumn('SKIPPED', ({ counts }) => counts.skipped),
  { title: 'NAME', cell: ({ name }) => name },
];

/** The table that `status --summary` starts with. */
export function groupTable(groups: Group[]): string[] {
  return formatColumns(groups, COLUMNS);
}

/** A zero is left blank, so that the other counts stand out. */
function countColumn(title: string, countOf: (group: Group) => number): Column<Group> {
  return { title, cell: (group) => (countOf(group) > 0 ? grouped(countOf(group)) : undefined), right: true };
}
