import { InputError, tooLarge } from '../../core/input/errors.ts';
import type { Glance } from '../../core/input/glance.ts';
import type { Solution } from '../../core/solve.ts';
import { type ReadAndSolve, START_BYTES } from './file.ts';
import type { Chunks } from './inflate.ts';
import { LazyGlancer } from './lazy-glancer.ts';
import { isBadOnPurpose, isNamedAsAnswer, kindOf, mayBeTest, mayPair } from './names/kinds.ts';
import type { Outcome } from './result.ts';

/** All that grading needs of one file. */
export type Reading<S extends Solution = Solution> = (
  | { kind: Unread; glance?: undefined; outcome?: undefined }
  | { kind: 'test' | 'given'; glance?: undefined; outcome: Outcome<S> }
  | { kind: 'start'; glance: Glance; outcome?: undefined }
  | { kind: 'whole'; glance: Glance; outcome: Outcome<S> }
) & {
  /** An id that a file shares with every link to it. */
  identity?: string;
  /** The rest of the file could change its glance, so this cannot serve as a test's expected answer. */
  isCutShort?: boolean;
};

/**
 * Why a file's text was not needed: its name says what it is, it only stands for a folder, or it was given by itself,
 * which makes it a test under any name.
 */
type Unread = 'named' | 'folder-marker' | 'given';

/**
 * Reads as much of a file as its kind needs, in one pass. Without `solve`, reads only enough to classify it. An answer
 * can follow any amount of text, so it is read on unless it `isAlone`, with no file in its family that may be a test.
 */
export async function readFile<S extends Solution>(
  name: string,
  content: Chunks,
  solve?: ReadAndSolve<S>,
  isAlone = false,
): Promise<Reading<S>> {
  const kind = kindOf(name);
  if (isBadOnPurpose(name) || !(mayPair(name) || kind === 'other')) return { kind: 'named' };
  if (kind === 'test' && !isNamedAsAnswer(name))
    return solve ? { kind: 'test', outcome: await solve(content) } : { kind: 'named' };

  if (solve && mayBeTest(name)) return readLikelyTest(content, solve);
  const glancer = new LazyGlancer();
  const limit = kind === 'other' || (kind === 'answer' && isAlone) ? START_BYTES : Infinity;
  let bytes = 0;
  try {
    for await (const chunk of content) {
      glancer.write(chunk);
      bytes += chunk.length;
      if (glancer.done) break;
      if (bytes < limit) continue;
      glancer.fail(tooLarge()); // or the "2026" of a line that was cut would count as a number
      return { kind: 'start', glance: glancer.end(), isCutShort: true };
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    glancer.fail(error);
  }
  return { kind: 'start', glance: glancer.end() };
}

/** A valid test needs no glance. */
async function readLikelyTest<S extends Solution>(content: Chunks, solve: ReadAndSolve<S>): Promise<Reading<S>> {
  const glancer = new LazyGlancer();
  const outcome = await solve(feeding(glancer, content));
  return 'error' in outcome ? { kind: 'whole', outcome, glance: glancer.end() } : { kind: 'test', outcome };
}

/** Both solves and glances at a file, so that the reading serves for a test or an answer. */
export async function readWhole<S extends Solution>(content: Chunks, solve: ReadAndSolve<S>): Promise<Reading<S>> {
  const glancer = new LazyGlancer();
  const outcome = await solve(feeding(glancer, content));
  return { kind: 'whole', outcome, glance: glancer.end() };
}

/** The reading for a file that cannot be read. */
export function unreadable(error: InputError): Reading<never> {
  const glancer = new LazyGlancer();
  glancer.fail(error);
  return { kind: 'whole', glance: glancer.end(), outcome: { error: error.toJSON() } };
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
