import { createHash } from 'node:crypto';
import { mapLimited } from '../../base/concurrency.ts';
import { MiB } from '../../core/input/limits.ts';
import { type Bucket, MovedError, type Stored } from '../storage/bucket.ts';
import { ARCHIVES } from './keys.ts';

/** An output key and what it should hold; undefined if it should not exist. */
export type Output = [key: string, body: string | undefined];

/** A write that succeeded. One that deleted its output has no body and no ETag. */
export interface Written {
  key: string;
  body: string | undefined;
  etag: string | undefined;
}

export type StoredOutputs = Map<string, Stored | undefined>;

/** A client keeps 50 sockets. */
export const REQUESTS_AT_ONCE = 48;
/** No answer or result of ours is this large, so the rest of one need not be read to know that it differs. */
export const LARGEST_OUTPUT = 4 * MiB;
/** Room for an archive's 10,000 results, with the longest names. */
export const LARGEST_DOCUMENT = 64 * MiB;

/** Keys that are in `known` are not read again. */
export async function readOutputs(bucket: Bucket, keys: string[], known?: StoredOutputs): Promise<StoredOutputs> {
  const read = async (key: string): Promise<[string, Stored | undefined]> => [
    key,
    known?.has(key)
      ? known.get(key)
      : await bucket.read(key, key.startsWith(ARCHIVES) ? LARGEST_DOCUMENT : LARGEST_OUTPUT),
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

export function md5Of(text: string): string {
  return createHash('md5').update(text).digest('hex');
}

/** Each write is conditional on the version in `stored`. Those that succeed are appended to `written`. */
export async function writeOutputs(
  bucket: Bucket,
  outputs: Output[],
  stored: StoredOutputs,
  written: Written[],
): Promise<void> {
  let conflict: MovedError | undefined;
  await mapLimited(outputs, REQUESTS_AT_ONCE, async ([key, body]) => {
    const before = stored.get(key);
    try {
      let etag: string | undefined;
      if (body !== undefined) etag = await writeOver(bucket, key, body, before);
      else if (before) await bucket.deleteIfUnchanged(key, before.etag);
      written.push({ key, body, etag });
    } catch (error) {
      if (!(error instanceof MovedError)) throw error;
      // Keep writing, so that two invocations for one large archive both finish rather than keep restarting.
      conflict = error;
    }
  });
  if (conflict) throw conflict;
}

/** @throws MovedError unless the object is still as it was read: the version `before`, or missing. */
export function writeOver(bucket: Bucket, key: string, body: string, before: Stored | undefined): Promise<string> {
  return before ? bucket.replace(key, body, before.etag) : bucket.create(key, body);
}

/** Deletes an output if it is still the version `etag`, and returns whether it did. */
export async function deleteVersion(bucket: Bucket, key: string, etag: string): Promise<boolean> {
  try {
    await bucket.deleteIfUnchanged(key, etag);
    return true;
  } catch (error) {
    if (error instanceof MovedError) return false;
    throw error;
  }
}

export function asJson(fields: object): string {
  return `${JSON.stringify(fields, null, 2)}\n`;
}
