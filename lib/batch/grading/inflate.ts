import { pipeline, Readable, type Transform } from 'node:stream';
import { constants, createGunzip, createInflateRaw, inflateRawSync } from 'node:zlib';
import { errorOf, unlessThrown } from '../../base/thrown.ts';
import { InputError } from '../../core/input/errors.ts';

export type Chunks = AsyncIterable<Uint8Array>;

export const CHUNK_BYTES = 64 * 1024;
const ZLIB_OPTIONS = { chunkSize: CHUNK_BYTES };

export function isGzip(head: Uint8Array): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

/** Decompresses gzip data and passes anything else through: browsers unpack downloads but keep the name. */
export async function* gunzipIfNeeded(chunks: Chunks): AsyncGenerator<Uint8Array> {
  const source = chunks[Symbol.asyncIterator]();
  try {
    let head: Uint8Array = new Uint8Array(0);
    while (head.length < 2) {
      const next = await source.next();
      if (next.done) break;
      head = head.length === 0 ? next.value : Buffer.concat([head, next.value]);
    }
    if (isGzip(head)) {
      yield* decompress(startingWith(head, unclosable(source)), createGunzip(ZLIB_OPTIONS));
      return;
    }
    yield head;
    for (let next = await source.next(); !next.done; next = await source.next()) yield next.value;
  } finally {
    await source.return?.();
  }
}

async function* startingWith(head: Uint8Array, rest: Chunks): Chunks {
  yield head;
  yield* rest;
}

/**
 * Inflates small data in one call, since setting up a stream costs far more. Returns undefined if the data is damaged
 * or exceeds `size` bytes, and the caller then falls back on `inflateRaw` for the exact error.
 */
export function inflateAtOnce(stored: Uint8Array, size: number): Uint8Array | undefined {
  const options = { chunkSize: size + constants.Z_MIN_CHUNK, maxOutputLength: size + 1 };
  return unlessThrown(() => inflateRawSync(stored, options));
}

export function inflateRaw(chunks: Chunks): Chunks {
  return decompress(chunks, createInflateRaw(ZLIB_OPTIONS));
}

/** Wraps an iterator so that leaving a `for await` early does not close it. */
export function unclosable(iterator: AsyncIterator<Uint8Array>): Chunks {
  return { [Symbol.asyncIterator]: () => ({ next: () => iterator.next() }) };
}

export function damaged(reason: string): InputError {
  return new InputError('damaged', `The compressed data is damaged or cut off (${reason}). Make the file again.`);
}

/** Only zlib's own errors become InputErrors. An error from `chunks` passes through, so that it can be retried. */
async function* decompress(chunks: Chunks, zlib: Transform): AsyncGenerator<Uint8Array> {
  pipeline(Readable.from(chunks, { objectMode: false }), zlib, () => {}); // errors surface below
  try {
    yield* zlib;
  } catch (error) {
    const { code, message } = errorOf(error);
    throw code === 'Z_DATA_ERROR' || code === 'Z_BUF_ERROR' ? damaged(message) : error;
  }
}
