import { InputError } from '../../core/input/errors.ts';
import type { Glance } from '../../core/input/glance.ts';
import { MiB } from '../../core/input/limits.ts';
import type { Solution } from '../../core/solve.ts';
import type { ReadAndSolve } from './file.ts';
import type { Chunks } from './inflate.ts';
import { LazyGlancer } from './lazy-glancer.ts';
import { isBadOnPurpose, isNamedAsAnswer, kindOf, mayBeTest, mayPair } from './names/kinds.ts';
import type { Outcome } from './result.ts';

/** All that grading needs of one file. */
export interface Reading<S extends Solution = Solution> {
  /** Left out where the name, or a solution, says what the file is. */
  glance?: Glance;
  outcome?: Outcome<S>;
  /** It was given by itself, which makes it a test under any name. */
  given?: boolean;
  /** An object that only stands for a folder. */
  isFolderMarker?: boolean;
  /** An id that a file shares with every link to it. */
  identity?: string;
}

/** How much of a file with an unrecognised name is read, to see whether it starts like a test. */
const UNKNOWN_BYTES = MiB / 16;

/** Reads as much of a file as its kind needs, in one pass. Without `solve`, reads only enough to classify it. */
export async function readFile<S extends Solution>(
  name: string,
  content: Chunks,
  solve?: ReadAndSolve<S>,
): Promise<Reading<S>> {
  const kind = kindOf(name);
  if (isBadOnPurpose(name) || !(mayPair(name) || kind === 'other')) return {};
  if (kind === 'test' && !isNamedAsAnswer(name)) return { outcome: await solve?.(content) };

  if (solve && mayBeTest(name)) return readLikelyTest(content, solve);
  const glancer = new LazyGlancer();
  let bytes = 0;
  try {
    for await (const chunk of content) {
      glancer.write(chunk);
      bytes += chunk.length;
      if (glancer.done || (kind === 'other' && bytes >= UNKNOWN_BYTES)) break;
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    if (kind === 'other' && error.code === 'too-large') return {}; // an unrelated file, such as a video
    glancer.fail(error);
  }
  return { glance: glancer.end() };
}

/** A valid test needs no glance. */
async function readLikelyTest<S extends Solution>(content: Chunks, solve: ReadAndSolve<S>): Promise<Reading<S>> {
  const glancer = new LazyGlancer();
  const outcome = await solve(feeding(glancer, content));
  return 'error' in outcome ? { outcome, glance: glancer.end() } : { outcome };
}

/** Both solves and glances at a file, so that the reading serves for a test or an answer. */
export async function readWhole<S extends Solution>(content: Chunks, solve: ReadAndSolve<S>): Promise<Reading<S>> {
  const glancer = new LazyGlancer();
  const outcome = await solve(feeding(glancer, content));
  return { outcome, glance: glancer.end() };
}

/** The reading for a file that cannot be read. */
export function unreadable(error: InputError): Reading<never> {
  const glancer = new LazyGlancer();
  glancer.fail(error);
  return { glance: glancer.end(), outcome: { error: error.toJSON() } };
}

async function* feeding(glancer: LazyGlancer, content: Chunks): Chunks {
  try {
    for await (const chunk of content) {
      glancer.write(chunk);
      yield chunk;
    }
  } catch (error) {
    if (error instanceof InputError) glancer.fail(error);
    throw error;
  }
}
