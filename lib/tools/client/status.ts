import { type Backoff, pauseAfter } from '../../base/backoff.ts';
import { mapLimited } from '../../base/concurrency.ts';
import { addAll } from '../../base/lists.ts';
import { combined, type Graded, onlyResults } from '../../batch/grading/batch.ts';
import { families } from '../../batch/grading/names/family.ts';
import { isArchive, mayHaveResult, mayPair } from '../../batch/grading/names/kinds.ts';
import { leftovers, type Skipped } from '../../batch/grading/skipped.ts';
import { sortFiles } from '../../batch/grading/sorting.ts';
import { Downloads } from '../../service/pipeline/downloads.ts';
import { Finder } from '../../service/pipeline/finder.ts';
import { etagsOf } from '../../service/pipeline/listing.ts';
import { type Buckets, MovedError } from '../../service/storage/bucket.ts';
import { listUnderAnySpelling } from '../../service/storage/prefixes.ts';
import { sourcesOfEach, storedGrades } from './results.ts';
import { archivesEnteredBy, startsWithPrefix } from './typed-path.ts';

export interface Status extends Graded {
  /** The tests and archives without a current result and answer, in key order. */
  pending: string[];
  /** The same results and skipped files, each under the path of its file, or of its archive if the prefix is outside that. */
  parts: Part[];
}

type Part = [path: string, graded: Graded];

/** A family's files are read a few at a time, and a client keeps 50 sockets. */
const FAMILIES_AT_ONCE = 16;
const BETWEEN_READS: Backoff = { firstMs: 50, longestMs: 5000 };

/** What is stored now for the files whose names start with `prefix`, in an archive or not. It writes nothing. */
export async function status(
  buckets: Buckets,
  prefix: string,
  progressed?: (done: number, total: number) => void,
): Promise<Status> {
  const archives = await archivesEnteredBy(buckets.input, prefix);
  const listed = (await listUnderAnySpelling(buckets.input, prefix)).map(({ key }) => key);
  const keys = [...archives, ...listed.filter((key) => !key.endsWith('/'))];
  const finder = new Finder(buckets.input, keys);
  const subjects = keys.filter(mayHaveResult);
  let done = 0;
  const advance = (): void => progressed?.(++done, subjects.length);
  const stored = await storedGrades(buckets, await sourcesOfEach(finder, subjects), { advance });

  // Files with no stored result are classified by their content, as the service would do.
  const expected = new Set([...stored.values()].flatMap(({ results }) => results.map((each) => each.expected?.key)));
  const unexplained = keys.filter((key) => !stored.has(key) && !expected.has(key));
  const pending = new Set(unexplained.filter(isArchive));
  const skipped: Skipped[] = [];
  await mapLimited(families(unexplained.filter((key) => !isArchive(key))), FAMILIES_AT_ONCE, async (own) => {
    const family = (await finder.find(own[0])).filter(({ key }) => mayPair(key) || own.includes(key));
    try {
      const sorted = sortFiles(await new Downloads(buckets.input).readings(family, []));
      for (const key of own) if (sorted.tests.has(key)) pending.add(key);
      addAll(
        skipped,
        sorted.skipped.filter(({ name }) => own.includes(name)),
      );
    } catch (error) {
      if (!(error instanceof MovedError)) throw error;
      // A file changed while it was being read, so the service is about to grade its family again.
      for (const key of own.filter(mayPair)) pending.add(key);
    }
  });
  const parts = [
    ...[...stored].flatMap((part) => (archives.includes(part[0]) ? partsUnder(prefix, part) : [part])),
    ...skipped.map(skippedPart),
  ];
  return { ...combined(parts.map(([, graded]) => graded)), pending: keys.filter((key) => pending.has(key)), parts };
}

/** What an archive holds under `prefix`. An archive that could not be read keeps its one result. */
function partsUnder(prefix: string, [archive, { results, skippedFiles, skippedCount }]: Part): Part[] {
  const unlisted = skippedCount - skippedFiles.length;
  const parts: Part[] = [
    ...results.map((result): Part => [result.input, onlyResults([result])]),
    ...skippedFiles.map(skippedPart),
  ];
  if (unlisted > 0) parts.push([`${archive}/`, { results: [], ...leftovers([], unlisted) }]);
  return parts.filter(([path]) => path === archive || startsWithPrefix(path, prefix));
}

function skippedPart(file: Skipped): Part {
  return [file.name, { results: [], ...leftovers([file]) }];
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
    const graded = await storedGrades(buckets, await sourcesOfEach(new Finder(buckets.input, subjects), subjects));
    const pending = subjects.filter((key) => !graded.has(key));
    const hasProgressed = graded.size > 0 || present.length < found.pending.length;
    if (hasProgressed) lastProgress = Date.now();
    else if (left <= 0) return status(buckets, prefix);
    found = pending.length > 0 ? { ...found, pending } : await status(buckets, prefix);
  }
  return found;
}
