/** Carries out the plan of a push, and gathers its results. */
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { mapLimited } from '../../base/concurrency.ts';
import { combined, type Graded } from '../../batch/grading/batch.ts';
import { isArchive } from '../../batch/grading/names/kinds.ts';
import { leftovers } from '../../batch/grading/skipped.ts';
import { Finder } from '../../service/pipeline/finder.ts';
import { REQUESTS_AT_ONCE } from '../../service/pipeline/outputs.ts';
import type { Bucket, Buckets } from '../../service/storage/bucket.ts';
import { type DiskFile, nameOf } from '../disk/files.ts';
import { awaitResults, type Waiting } from './await-results.ts';
import { predictFrom } from './predict.ts';
import type { PushPlan } from './push-plan.ts';
import { gradesFrom, sourcesOfEach } from './results.ts';
import { filesOf } from './selection.ts';
import { upload } from './upload.ts';

/** A file of up to this size spends its time waiting for S3's reply, and a larger one spends it sending. */
const SMALL_FILE_BYTES = 64 * 1024;
/** Each of these has up to four parts of 5 MiB in memory. */
const LARGE_FILES_AT_ONCE = 8;
/** S3 keeps the time of an upload to the second. */
const TICK_MS = 1000;

export interface Pushed extends Graded {
  /** The expected answers that were used, and that this batch does not have. */
  earlier: string[];
}

/** Uploads the files, and returns the ETag of each file of the batch. */
export async function send(
  input: Bucket,
  { uploads, resends, unchanged }: PushPlan,
  advance?: (bytes: number) => void,
): Promise<Map<string, string>> {
  // Only its time tells a second upload of the same bytes from the first, and so a mended result from the wrong one.
  if (resends) await sleep(TICK_MS);
  const etags = new Map(unchanged);
  const sendOne = async (file: DiskFile): Promise<void> => {
    etags.set(file.name, await upload(input, file, advance));
  };
  for (const files of uploads) {
    const small = files.filter(({ size }) => size <= SMALL_FILE_BYTES);
    const large = files.filter(({ size }) => size > SMALL_FILE_BYTES);
    await mapLimited(small, REQUESTS_AT_ONCE, sendOne);
    await mapLimited(large, LARGE_FILES_AT_ONCE, sendOne);
  }
  return etags;
}

export async function deleteKeys(bucket: Bucket, keys: string[]): Promise<void> {
  await mapLimited(keys, REQUESTS_AT_ONCE, (key) => bucket.delete(key));
}

/** The results of the whole batch. `etags` are what `send` returned. */
export async function collect(
  buckets: Buckets,
  plan: PushPlan,
  etags: Map<string, string>,
  waiting: Waiting,
): Promise<Pushed> {
  const { paired, known } = plan.selection;
  const grades = await gradesOfAll(buckets, plan, etags, waiting);
  const loose = [...grades].filter(([key]) => !isArchive(key)).flatMap(([, { results }]) => results);
  const used = new Set(loose.flatMap(({ expected }) => expected?.key ?? []));
  const left = known.skippedFiles.filter(({ name }) => !used.has(name));
  // A stack on an older release may not recognise every answer name that we do.
  const unpaired = [...new Set(paired)].filter((key) => etags.has(key) && !used.has(key));
  for (const name of unpaired) left.push({ name, reason: 'answer-without-test' });
  const skipped = leftovers(left, known.skippedCount - known.skippedFiles.length + left.length);
  const earlier = [...used].filter((key) => !etags.has(key));
  return { ...combined([{ ...known, ...skipped }, ...grades.values()]), earlier };
}

/** Waits only for the tests and archives that the plan did not find up to date, or whose sources have changed since. */
async function gradesOfAll(
  buckets: Buckets,
  plan: PushPlan,
  etags: Map<string, string>,
  waiting: Waiting,
): Promise<Map<string, Graded>> {
  const kept = await stillUpToDate(buckets.input, plan);
  for (const _ of kept) waiting.advance?.();
  const names = new Set(plan.selection.subjects.map(nameOf));
  const awaited = new Map([...etags].filter(([key]) => names.has(key) && !kept.has(key)));
  const predict = predictFrom(filesOf(plan.selection), etags);
  const ownResults = await awaitResults(buckets, awaited, { ...waiting, predict });
  return new Map([...kept, ...(await gradesFrom(buckets, ownResults))]);
}

async function stillUpToDate(input: Bucket, { uploads, changes, upToDate }: PushPlan): Promise<Map<string, Graded>> {
  let entries = [...upToDate];
  if (uploads.flat().length + changes.deleted.length > 0) {
    const keys = [...upToDate.keys()];
    const now = await sourcesOfEach(new Finder(input, keys), keys);
    entries = entries.filter(([key, { sources }]) => isDeepStrictEqual(sources, now.get(key)));
  }
  return new Map(entries.map(([key, { graded }]) => [key, graded]));
}
