import { InputError, tooLarge } from '../../core/input/errors.ts';
import { MAX_TEST_BYTES, MiB } from '../../core/input/limits.ts';
import type { Test } from '../../core/input/test-reader.ts';
import { type Proved, proveStream } from '../../core/proof/prove.ts';
import { type Solution, solveTest, withTestFrom } from '../../core/solve.ts';
import { type Chunks, gunzipIfNeeded, unclosable } from './inflate.ts';
import { kindOf } from './names/kinds.ts';
import type { Outcome } from './result.ts';

/** Bytes that have a name: an object, a file on disk or an archive's entry. */
export interface InputFile {
  name: string;
  /** As stored, so before any gunzipping. */
  size: number;
  open(): Chunks;
}

/** Reads one test's text, and solves it. */
export type ReadAndSolve<S extends Solution = Solution> = (content: Chunks) => Promise<Outcome<S>>;

/** How far past an error to read, in case a checksum shows that damage was its real cause. */
const READ_ON_BYTES = 8 * MiB;

/** How much of a file is read to see what it is. */
export const START_BYTES = MiB / 16;

/** A file's text. If its size rules it out, only its start comes before the error, to tell a test from a video. */
export async function* unpackedContent(file: InputFile): AsyncGenerator<Uint8Array> {
  if (file.size <= MAX_TEST_BYTES) return yield* gunzipIfNeeded(file.open());
  if (kindOf(file.name) !== 'test') yield* upTo(START_BYTES, gunzipIfNeeded(file.open()));
  throw tooLarge();
}

export function readAndSolve(content: Chunks): Promise<Outcome> {
  return solveContent(content, solveTest);
}

export function readAndProve(content: Chunks): Promise<Outcome<Proved>> {
  return outcomeOf(content, proveStream);
}

/** Reads a test and calls `solve` on it, which must not keep the test's arrays. */
export function solveContent<S extends Solution>(
  content: Chunks,
  solve: (test: Test) => S,
  strict = false,
): Promise<Outcome<S>> {
  return outcomeOf(content, (chunks) => withTestFrom(chunks, { strict }, solve));
}

/** An InputError is returned as the outcome, and any other error is thrown. */
async function outcomeOf<S extends Solution>(content: Chunks, read: ReadAndSolve<S>): Promise<Outcome<S>> {
  const source = content[Symbol.asyncIterator]();
  try {
    return await read(unclosable(source)).catch(async (error: unknown) => {
      if (error instanceof InputError && error.code !== 'too-large') await readOn(unclosable(source));
      throw error;
    });
  } catch (error) {
    if (error instanceof InputError) return { error: error.toJSON() };
    throw error;
  } finally {
    await source.return?.();
  }
}

async function readOn(chunks: Chunks): Promise<void> {
  for await (const _ of upTo(READ_ON_BYTES, chunks));
}

/** Stops after the chunk that passes `bytes`. */
async function* upTo(bytes: number, chunks: Chunks): Chunks {
  let read = 0;
  for await (const chunk of chunks) {
    yield chunk;
    read += chunk.length;
    if (read > bytes) return;
  }
}
