import { InputError, tooLarge } from '../../core/input/errors.ts';
import { MAX_TEST_BYTES, MiB } from '../../core/input/limits.ts';
import type { Test } from '../../core/input/test-reader.ts';
import { type Solution, solveTest, withTestFrom } from '../../core/solve.ts';
import { type Chunks, gunzipIfNeeded, unclosable } from './inflate.ts';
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

/** A file's text, unless its size alone rules it out. */
export async function* unpackedContent(file: InputFile): AsyncGenerator<Uint8Array> {
  if (file.size > MAX_TEST_BYTES) throw tooLarge();
  yield* gunzipIfNeeded(file.open());
}

export function readAndSolve(content: Chunks): Promise<Outcome> {
  return solveContent(content, solveTest);
}

/** Reads a test and calls `solve` on it. An InputError is returned as the outcome, and any other error is thrown. */
export async function solveContent<S extends Solution>(
  content: Chunks,
  solve: (test: Test) => S,
  strict = false,
): Promise<Outcome<S>> {
  const source = content[Symbol.asyncIterator]();
  try {
    return await withTestFrom(unclosable(source), { strict }, solve).catch(async (error: unknown) => {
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
  let read = 0;
  for await (const chunk of chunks) {
    read += chunk.length;
    if (read > READ_ON_BYTES) return;
  }
}
