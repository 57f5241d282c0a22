import { counted } from '../../../base/counts.ts';
import { visible } from '../../../base/quoting.ts';
import { utc } from '../../../batch/report/shell.ts';
import { KEEPS_NO_RECORD, keepsRecord, type RecordedChange, recentChanges } from '../../client/change-records.ts';
import type { Target } from '../../client/settings.ts';
import { prefixFrom, startsWithPrefix } from '../../client/typed-path.ts';
import { type Column, formatColumns } from '../output/columns.ts';
import { EXIT_OK, print, printError } from '../output/exit.ts';
import { printAboveBar, withProgress } from '../output/progress.ts';
import { wrapped } from '../output/wrap.ts';
import { openStack } from './open.ts';

interface ChangesOptions extends Target {
  days: number;
  json?: boolean;
}

const COLUMNS: Column<RecordedChange>[] = [
  { title: 'WHEN', cell: ({ at }) => utc(at) },
  { title: 'CAUSE', cell: ({ cause }) => cause },
  { title: 'BEFORE', cell: ({ before }) => before.answer ?? 'none', right: true },
  { title: 'AFTER', cell: ({ after }) => after.answer ?? 'none', right: true },
  { title: 'TEST', cell: ({ input }) => input },
];

const MAY_KEEP_NO_RECORD =
  'A stack on a release before 0.6.0 keeps no record. Both buckets were named, so its release was not looked up.';

export async function changesCommand(typed: string | undefined, options: ChangesOptions): Promise<number> {
  const { days, json } = options;
  const stack = await openStack(options, 'buckets');
  const prefix = await prefixFrom(stack.input, typed);
  const all = await withProgress({ label: 'Reading', logged: true }, () =>
    recentChanges(stack.output, days, printAboveBar),
  );
  const changes = all.filter(({ input }) => startsWithPrefix(input, prefix));
  const lines = json ? [JSON.stringify({ format: 1, changes })] : describe(changes, prefix, days);
  await print(`${lines.join('\n')}\n`);

  if (changes.length === 0 && all.length > 0)
    printError('Answers outside that prefix did change. Leave it out to see them.');
  const isKept = keepsRecord(stack);
  if (isKept === false) printError(KEEPS_NO_RECORD);
  if (isKept === undefined && all.length === 0) printError(MAY_KEEP_NO_RECORD);
  return EXIT_OK;
}

function describe(changes: RecordedChange[], prefix: string, days: number): string[] {
  const period = days === 1 ? 'the last 24 hours' : `the last ${counted(days, 'day')}`;
  if (changes.length === 0) {
    return wrapped(
      visible(`No change to a stored answer${prefix && ` under "${prefix}"`} is on record for ${period}.`),
    );
  }
  const tests = counted(new Set(changes.map(({ input }) => input)).size, 'test');
  const advice = 'Judge again whatever was judged against the old ones.';
  return [...formatColumns(changes, COLUMNS), '', ...wrapped(`Answers changed for ${tests} in ${period}. ${advice}`)];
}
