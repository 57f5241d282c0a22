import { type Backoff, pauseAfter } from '../../base/backoff.ts';
import { mapLimited } from '../../base/concurrency.ts';
import { combined, type Graded } from '../../batch/grading/batch.ts';
import { families } from '../../batch/grading/names/family.ts';
import { isArchive, mayHaveResult, mayPair } from '../../batch/grading/names/kinds.ts';
import { leftovers, type Skipped } from '../../batch/grading/skipped.ts';
import { sortFiles } from '../../batch/grading/sorting.ts';
import { Downloads } from '../../service/pipeline/downloads.ts';
import { Finder } from '../../service/pipeline/finder.ts';
import { etagsOf } from '../../service/pipeline/listing.ts';
import type { Buckets } from '../../service/pipeline/settle.ts';
import { MovedError } from '../../service/storage/bucket.ts';
import { listUnderAnySpelling } from '../../service/storage/prefixes.ts';
import { plainPath, storedArchivesAbove } from './paths.ts';
import { READS_AT_ONCE, storedGrades } from './results.ts';

export interface Status extends Graded {
  /** The tests and archives without a current result and answer, in key order. */
  pending: string[];
}

const BETWEEN_READS: Backoff = { firstMs: 50, longestMs: 5000 };

/** What is stored now for the files whose names start with `prefix`, in an archive or not. It writes nothing. */
export async function status(
  buckets: Buckets,
  prefix: string,
  progressed?: (done: number, total: number) => void,
): Promise<Status> {
  const archives = await storedArchivesAbove(buckets.input, prefix);
  const listed = (await listUnderAnySpelling(buckets.input, prefix)).map(({ key }) => key);
  const keys = [...archives, ...listed.filter((key) => !key.endsWith('/'))];
  const finder = new Finder(buckets.input, keys);
  const subjects = keys.filter(mayHaveResult);
  let done = 0;
  const stored = await storedGrades(buckets, subjects, finder, () => progressed?.(++done, subjects.length));

  // Files with no stored result are classified by their content, as the service would do.
  const expected = new Set([...stored.values()].flatMap(({ results }) => results.map((each) => each.expected?.key)));
  const unexplained = keys.filter((key) => !stored.has(key) && !expected.has(key));
  const pending = new Set(unexplained.filter(isArchive));
  const skipped: Skipped[] = [];
  await mapLimited(families(unexplained.filter((key) => !isArchive(key))), READS_AT_ONCE, async (own) => {
    const family = (await finder.find(own[0])).filter(({ key }) => mayPair(key) || own.includes(key));
    try {
      const sorted = sortFiles(await new Downloads(buckets.input).readings(family, []));
      for (const key of own) if (sorted.tests.has(key)) pending.add(key);
      skipped.push(...sorted.skipped.filter(({ name }) => own.includes(name)));
    } catch (error) {
      if (!(error instanceof MovedError)) throw error;
      // A file changed while it was being read, so the service is about to grade its family again.
      for (const key of own.filter(mayPair)) pending.add(key);
    }
  });
  const parts = [...stored].map(([key, part]) => (archives.includes(key) ? narrowed(part, key, prefix) : part));
  const graded = combined([...parts, { results: [], ...leftovers(skipped) }]);
  return { ...graded, pending: keys.filter((key) => pending.has(key)) };
}

/** The part of an archive that lies under `prefix`. An archive that could not be read keeps its one result. */
function narrowed({ results, skippedFiles, skippedCount }: Graded, archive: string, prefix: string): Graded {
  const isWanted = (name: string): boolean => name === archive || plainPath(name).startsWith(plainPath(prefix));
  const skipped = skippedFiles.filter(({ name }) => isWanted(name));
  const count = isWanted(`${archive}/`) ? skippedCount : skipped.length;
  return { results: results.filter(({ input }) => isWanted(input)), ...leftovers(skipped, count) };
}

/** Polls until no test is pending, or until `timeout` seconds pass with no new result. */
export async function settledStatus(
  buckets: Buckets,
  prefix: string,
  timeout: number,
  waitingFor: (tests: number) => void,
): Promise<Status> {
  let found = await status(buckets, prefix);
  let lastProgress = Date.now();
  for (let polls = 1; found.pending.length > 0; polls++) {
    waitingFor(found.pending.length);
    const left = lastProgress + timeout * 1000 - Date.now();
    await pauseAfter(polls, BETWEEN_READS, Math.max(left, 0));
    // Poll only the pending tests. Once all are done, check everything again, since others may have become pending.
    const present = [...(await etagsOf(buckets.input, found.pending)).keys()];
    const subjects = present.filter(mayHaveResult);
    const graded = await storedGrades(buckets, subjects, new Finder(buckets.input, subjects));
    const pending = subjects.filter((key) => !graded.has(key));
    const hasProgressed = graded.size > 0 || present.length < found.pending.length;
    if (hasProgressed) lastProgress = Date.now();
    else if (left <= 0) return status(buckets, prefix);
    found = pending.length > 0 ? { ...found, pending } : await status(buckets, prefix);
  }
  return found;
}
