/** Sums up a status by the folders and archives that lie directly under its prefix. */
import { groupBy } from '../../base/lists.ts';
import { combined, type Graded, onlyResults } from '../../batch/grading/batch.ts';
import { isArchive } from '../../batch/grading/names/kinds.ts';
import { naturally } from '../../batch/grading/names/letter-case.ts';
import { type Counts, summaryOf } from '../../batch/grading/summary.ts';
import type { Status } from './status.ts';
import { namesBelow } from './typed-path.ts';

export interface Group {
  /** A folder's name with its final slash, an archive's name, or "." for the loose files beside those. */
  name: string;
  /** As in a status, these leave out the pending tests. */
  counts: Counts;
  pending: string[];
}

interface Member {
  path: string;
  graded: Graded;
  pending: string[];
}

export function groupsOf({ parts, pending }: Status, prefix: string): Group[] {
  const members: Member[] = [
    ...parts.map(([path, graded]) => ({ path, graded, pending: [] })),
    ...pending.map((path) => ({ path, graded: onlyResults([]), pending: [path] })),
  ];
  const nameOf = namesBelow(
    prefix,
    members.map(({ path }) => path),
  );
  const groups = [...groupBy(members, ({ path }) => groupOf(nameOf(path)))].map(([name, own]) => ({
    name,
    counts: summaryOf(combined(own.map(({ graded }) => graded))).counts,
    pending: own.flatMap((member) => member.pending),
  }));
  return groups.sort((a, b) => naturally(a.name, b.name));
}

function groupOf(name: string): string {
  const slash = name.indexOf('/');
  if (slash >= 0) return name.slice(0, slash + 1);
  return isArchive(name) ? name : '.';
}
