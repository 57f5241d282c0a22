import { createHash } from 'node:crypto';
import { mapLimited } from '../../base/concurrency.ts';
import { MiB } from '../../core/input/limits.ts';
import { type Bucket, MovedError, type Stored } from '../storage/bucket.ts';

/** An output key and what it should hold; undefined if it should not exist. */
export type Output = [key: string, body: string | undefined];

export type StoredOutputs = Map<string, Stored | undefined>;

/** A client keeps 50 sockets. */
const REQUESTS_AT_ONCE = 48;
/** No answer or result of ours is this large, so the rest of one need not be read to know that it differs. */
export const LARGEST_OUTPUT = 4 * MiB;

/** Keys that are in `known` are not read again. */
export async function readOutputs(bucket: Bucket, keys: string[], known?: StoredOutputs): Promise<StoredOutputs> {
  const read = async (key: string): Promise<[string, Stored | undefined]> => [
    key,
    known?.has(key) ? known.get(key) : await bucket.read(key, LARGEST_OUTPUT),
  ];
  return new Map(await mapLimited(keys, REQUESTS_AT_ONCE, read));
}

/** Reads only the outputs that a listing shows to exist, with an ETag that is not the MD5 of what they should hold. */
export async function readListed(
  bucket: Bucket,
  outputs: Output[],
  etags: Map<string, string>,
): Promise<StoredOutputs> {
  const alike: StoredOutputs = new Map();
  const others: string[] = [];
  for (const [key, text] of outputs) {
    const etag = etags.get(key);
    if (etag === undefined) continue;
    if (text !== undefined && md5Of(text) === etag) alike.set(key, { text, etag });
    else others.push(key);
  }
  return new Map([...alike, ...(await readOutputs(bucket, others))]);
}

/**
 * Infers the stored outputs from a listing, if it shows them all right or all missing. Otherwise returns undefined. In
 * both cases nothing gets replaced, so a stale listing is harmless.
 */
export function knownFromListing(outputs: Output[], etags: Map<string, string>): StoredOutputs | undefined {
  if (!outputs.some(([key]) => etags.has(key))) return new Map();
  const stored: StoredOutputs = new Map();
  for (const [key, text] of outputs) {
    const wanted = text === undefined ? undefined : { text, etag: md5Of(text) };
    if (etags.get(key) !== wanted?.etag) return undefined;
    stored.set(key, wanted);
  }
  return stored;
}

function md5Of(text: string): string {
  return createHash('md5').update(text).digest('hex');
}

/** Each write is conditional on the version in `stored`. Those that succeed are appended to `written`. */
export async function writeOutputs(
  bucket: Bucket,
  outputs: Output[],
  stored: StoredOutputs,
  written: Output[],
): Promise<void> {
  let conflict: MovedError | undefined;
  await mapLimited(outputs, REQUESTS_AT_ONCE, async ([key, body]) => {
    const before = stored.get(key);
    try {
      if (body !== undefined) await writeOver(bucket, key, body, before);
      else if (before) await bucket.deleteIfUnchanged(key, before.etag);
      written.push([key, body]);
    } catch (error) {
      if (!(error instanceof MovedError)) throw error;
      // Keep writing, so that two invocations for one large archive both finish rather than keep restarting.
      conflict = error;
    }
  });
  if (conflict) throw conflict;
}

/** @throws MovedError unless the object is still as it was read: the version `before`, or missing. */
export function writeOver(bucket: Bucket, key: string, body: string, before: Stored | undefined): Promise<void> {
  return before ? bucket.replace(key, body, before.etag) : bucket.create(key, body);
}

export function asJson(document: object): string {
  return `${JSON.stringify(document, null, 2)}\n`;
}
