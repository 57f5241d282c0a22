import { counted, grouped } from '../../../base/counts.ts';
import { utc } from '../../../batch/report/shell.ts';
import type { ListedRun } from '../../client/runs.ts';
import { type Column, formatColumns } from '../output/columns.ts';
import { EXIT_OK, print } from '../output/exit.ts';

const COLUMNS: Column<ListedRun>[] = [
  { title: 'STARTED', cell: ({ started }) => utc(started) },
  { title: 'RUN', cell: ({ run }) => run },
  { title: 'WHY', cell: ({ trigger }) => trigger },
  { title: 'FOUND', cell: findings },
  {
    title: 'OF',
    cell: ({ prefix, dryRun }) => `${prefix ? `"${prefix}"` : 'the whole bucket'}${dryRun ? ', as a dry run' : ''}`,
  },
];

/** Implements `regrade --list`. */
export async function printRuns(runs: ListedRun[], json?: boolean): Promise<number> {
  const lines = runs.length > 0 ? formatColumns(runs, COLUMNS) : ['No regrade is on record.'];
  await print(`${json ? JSON.stringify({ format: 1, runs }) : lines.join('\n')}\n`);
  return EXIT_OK;
}

function findings({ state, counts, dryRun }: ListedRun): string {
  if (!counts) return state;
  const kinds = (['changed', 'repaired', 'mismatch', 'invalid', 'failed'] as const).filter((kind) => counts[kind] > 0);
  const found = kinds.map((kind) => {
    const isUndone = dryRun && (kind === 'changed' || kind === 'repaired');
    return `${grouped(counts[kind])} ${isUndone ? `would be ${kind}` : kind}`;
  });
  return [counted(counts.tests, 'test'), ...found, ...(state === 'incomplete' ? [state] : [])].join(', ');
}
