import { excerpt } from '../../base/quoting.ts';
import type { Graded } from './batch.ts';
import { adviceOn, type BatchWarning, BatchWarnings, type Store } from './batch-warnings.ts';
import type { Sources, Verdict } from './result.ts';
import { isSuspicious, type Skipped } from './skipped.ts';

export type Counts = Record<'tests' | Verdict | 'skipped', number>;

export interface Summary {
  counts: Counts;
  skipped: Skipped[];
  warnings: BatchWarning[];
}

/** An archive that could be read. One that could not has an invalid Result instead. */
export interface ArchiveSummary extends Summary {
  format: 1;
  input: string;
  sources?: Sources;
}

export function summaryOf(
  { results, skippedCount, skippedFiles, justAnswered }: Graded,
  store: Store = 'disk',
): Summary {
  const counts = { tests: results.length, solved: 0, match: 0, mismatch: 0, invalid: 0, skipped: skippedCount };
  const batchWarnings = new BatchWarnings(store);
  for (const { input, verdict, warnings } of results) {
    counts[verdict]++;
    const codes = warnings?.map(({ code }) => code);
    batchWarnings.add(input, verdict, codes, justAnswered);
  }
  return { counts, skipped: skippedFiles, warnings: batchWarnings.list(skippedFiles) };
}

const SHOWN_NAMES = 8;

/** The error message for a batch with no tests: the names found, and the names that count as tests. */
export function noTests(container: string, skipped: Skipped[], prefix = ''): string {
  const quote = ({ name }: Skipped): string => excerpt(name.slice(prefix.length), 60);
  const shown = `${skipped.slice(0, SHOWN_NAMES).map(quote).join(', ')}${skipped.length > SHOWN_NAMES ? ' and more' : ''}`;
  const first = skipped.find(isSuspicious);
  return [
    `The ${container} holds no test.`,
    skipped.length === 0 ? 'It is empty.' : `It has ${shown}.`,
    'Tests have names such as X.in, X.inp, X.dat, X.txt, 01 or in/X.',
    ...(first ? [`About ${quote(first)}: ${adviceOn(first.reason, [first])}`] : []),
  ].join(' ');
}
