import { type Backoff, pauseAfter } from '../../base/backoff.ts';
import { mapLimited } from '../../base/concurrency.ts';
import { counted } from '../../base/counts.ts';
import { excerpt } from '../../base/quoting.ts';
import { Finder } from '../../service/pipeline/finder.ts';
import { resultKey } from '../../service/pipeline/keys.ts';
import { etagsOf } from '../../service/pipeline/listing.ts';
import { REQUESTS_AT_ONCE } from '../../service/pipeline/outputs.ts';
import type { Bucket, Buckets } from '../../service/storage/bucket.ts';
import { isStoredAs, type Predict } from './predict.ts';
import { currentResult, type SourcesByKey, sourcesOfEach } from './results.ts';
import type { OwnResult } from './shapes.ts';

const BETWEEN_READS: Backoff = { firstMs: 25, longestMs: 1500 };
/** Another user may add an expected answer, so the sources are listed again after this long with no new result. */
const RELIST_MS = 15_000;
/** Up to this many results are simply read at each poll, which costs about as much as listing them. */
const FEW = 16;

export interface Waiting {
  /** Seconds without any new result, after which to give up. */
  timeout: number;
  advance?(): void;
  /** A result that a listing shows to be as predicted is not read. */
  predict?: Predict;
}

/** Thrown when the wait for results times out. */
export class NoResultError extends Error {}

/** Waits for the results of tests and archives that were uploaded with these ETags, in whatever order they come. */
export async function awaitResults(
  { input, output }: Buckets,
  etags: Map<string, string>,
  { timeout, advance, predict }: Waiting,
): Promise<OwnResult[]> {
  const ownResults: OwnResult[] = [];
  let waiting: SourcesByKey = new Map([...etags.keys()].map((key) => [key, []]));
  /** The version of each result that was last listed. */
  const seen = new Map<string, string | undefined>();
  let lastProgress = Date.now();
  let lastListing = -Infinity;

  for (let polls = 1; waiting.size > 0; polls++) {
    if (lastListing < 0 || Date.now() - Math.max(lastListing, lastProgress) > RELIST_MS) {
      waiting = await sourcesOfUploads(input, [...waiting.keys()], etags);
      seen.clear();
      lastListing = Date.now();
    }
    const polledAt = Date.now();
    await mapLimited(await worthReading(output, [...waiting.keys()], seen), REQUESTS_AT_ONCE, async (key) => {
      const sources = waiting.get(key) ?? [];
      const etag = seen.get(key);
      const predicted = etag === undefined ? undefined : await predict?.(key, sources);
      const own = predicted && isStoredAs(predicted, etag) ? predicted : await currentResult(output, key, sources);
      if (!own) return;
      ownResults.push(own);
      waiting.delete(key);
      lastProgress = Date.now();
      advance?.();
    });
    // Time out only if the poll started after the deadline, since the poll itself may have been slow.
    const left = lastProgress + timeout * 1000 - polledAt;
    if (waiting.size > 0 && left < 0) {
      const missing = `${counted(waiting.size, 'result')} still missing from ${output.name}`;
      throw new NoResultError(
        `Gave up after ${timeout} s with ${missing}; the upload is complete, so try "status" later.`,
      );
    }
    if (waiting.size > 0) await pauseAfter(polls, BETWEEN_READS, left + 1);
  }
  return ownResults;
}

async function sourcesOfUploads(input: Bucket, keys: string[], etags: Map<string, string>): Promise<SourcesByKey> {
  const sourcesByKey = await sourcesOfEach(new Finder(input, keys), keys);
  for (const [key, sources] of sourcesByKey) {
    const isOurs = sources.some((object) => object.key === key && object.etag === etags.get(key));
    if (!isOurs) throw new Error(`${excerpt(key, 200)} was replaced by another upload.`);
  }
  return sourcesByKey;
}

/** Returns the keys to read: all if there are few, or else those whose result's ETag differs from the one in `seen`. */
async function worthReading(output: Bucket, keys: string[], seen: Map<string, string | undefined>): Promise<string[]> {
  if (keys.length <= FEW) return keys;
  const etags = await etagsOf(output, keys.map(resultKey));
  const written = keys.filter((key) => etags.get(resultKey(key)) !== seen.get(key));
  for (const key of written) seen.set(key, etags.get(resultKey(key)));
  return written;
}
