/** Works out from the files on disk what the service stores for a test, so that a listing can confirm it without a read. */
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { readAndProve } from '../../batch/grading/file.ts';
import { withoutGzip } from '../../batch/grading/names/family.ts';
import { isArchive } from '../../batch/grading/names/kinds.ts';
import type { Result } from '../../batch/grading/result.ts';
import type { Readings } from '../../batch/grading/sorting.ts';
import type { Proved } from '../../core/proof/prove.ts';
import { asJson, md5Of } from '../../service/pipeline/outputs.ts';
import { planFamily } from '../../service/pipeline/plan-family.ts';
import type { Listed } from '../../service/storage/bucket.ts';
import type { DiskFile } from '../disk/files.ts';
import { readDiskFile } from '../disk/grade.ts';
import type { OwnResult } from './shapes.ts';

/** Returns the result that a test with these sources should have, or undefined if it was not worked out. */
export type Predict = (key: string, sources: Listed[]) => Promise<Result | undefined>;

/** Solving and proving this much takes about as much processor time as making one request. */
const MOST_BYTES = 32 * 1024;

/** `etags` has the ETag of each file whose bytes are known to be in the bucket. */
export function predictFrom(files: DiskFile[], etags: Map<string, string>): Predict {
  const onDisk = new Map(files.map((file) => [file.name, file]));
  return async (key, sources) => {
    if (isArchive(key)) return undefined;
    const readings: Readings<Proved> = new Map();
    for (const source of sources) {
      const file = onDisk.get(source.key);
      if (!file || etags.get(source.key) !== source.etag || !(await isSmall(file))) return undefined;
      // In a bucket, no two objects are links to one file.
      readings.set(source.key, await readDiskFile({ ...file, identity: undefined }, readAndProve));
    }
    return planFamily(sources, readings, [...readings.keys()]).results.find(({ input }) => input === key);
  };
}

/** A gzipped file goes by what it unpacks to, since a full-size test can pack into a few kilobytes. */
async function isSmall(file: DiskFile): Promise<boolean> {
  if (file.size > MOST_BYTES) return false;
  if (withoutGzip(file.name) === file.name) return true;
  try {
    gunzipSync(readFileSync(file.path), { maxOutputLength: MOST_BYTES });
    return true;
  } catch {
    return false;
  }
}

/** Whether a listing's ETag shows that this is exactly the stored result. */
export function isStoredAs(predicted: Result, etag: string | undefined): boolean {
  return md5Of(asJson(predicted)) === etag;
}

/** Another release may word a result otherwise, so only its answer has to agree. */
export function agreesWith(predicted: Result, stored: OwnResult): boolean {
  if ('counts' in stored) return false;
  if (stored.solver !== predicted.solver) return stored.answer === predicted.answer;
  return asJson(stored) === asJson(predicted);
}
