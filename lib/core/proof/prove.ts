import { readTest, readTestFrom } from '../input/read-test.ts';
import type { Test } from '../input/test-reader.ts';
import { type Solution, type SolveOptions, solveTest } from '../solve.ts';
import type { Road } from '../solver/road.ts';
import { Scratch } from '../solver/scratch.ts';
import { Trace } from '../solver/trace.ts';
import { certificateFor } from './certificate.ts';
import { everyStartWaits } from './lower-bound.ts';
import { tripTime } from './trip-time.ts';

declare const PROVED: unique symbol;

/** A solution that has been proved. Only this file can make one, so what asks for it gets nothing less. */
export type Proved = Solution & { readonly [PROVED]: true };

/** What a broken solver gives. It has no answer to store or send. */
export interface Unproved {
  flaw: string;
}

/** Like `solve`, with a proof. */
export function prove(input: string | Uint8Array, options?: SolveOptions): Proved | Unproved {
  return solveAndProve(readTest(input, options), options);
}

/** Like `solveStream`, with a proof. */
export async function proveStream(
  chunks: AsyncIterable<Uint8Array>,
  options?: SolveOptions,
): Promise<Proved | Unproved> {
  return solveAndProve(await readTestFrom(chunks, options), options);
}

/**
 * Solves a test, and proves that a car achieves the answer and that no car does better. The solver gets only a copy of
 * the road. The checks use the original, which must not be in a Scratch, since that is the solver's memory.
 */
export function solveAndProve({ road, warnings }: Test, options?: SolveOptions): Proved | Unproved {
  const scratch = new Scratch();
  const copy = copyOf(road, scratch);
  const trace = new Trace(road.green.length);
  const solution = solveTest({ road: copy, warnings }, options, trace);

  let flaw = flawInTrip(road, solution);
  const needsBound = flaw === undefined && solution.waiting > 0;
  if (needsBound && !everyStartWaits(road, solution.waiting, certificateFor(copy, solution, trace))) {
    flaw = 'but cannot prove that no trip is shorter';
  }
  scratch.release();
  if (flaw === undefined) return solution as Proved;
  return { flaw: `it answers ${solution.answer} from the start ${solution.start}, ${flaw}` };
}

function copyOf({ t, green, offset, gaps }: Road, scratch: Scratch): Road {
  const copy = {
    t,
    green: scratch.ints(green.length),
    offset: scratch.ints(offset.length),
    gaps: scratch.ints(gaps.length),
  };
  copy.green.set(green);
  copy.offset.set(offset);
  copy.gaps.set(gaps);
  return copy;
}

function flawInTrip(road: Road, { answer, start, n, t, moving, waiting }: Solution): string | undefined {
  const isStart = Number.isInteger(start) && start >= 0 && start < road.t;
  if (!isStart) return 'which is no start';
  const driven = tripTime(road, start);
  if (driven !== answer) return `but that trip takes ${driven}`;
  let driving = 0;
  for (let i = 0; i < road.gaps.length; i++) driving += road.gaps[i];
  const fieldsAreRight = n === road.green.length && t === road.t && moving === driving && waiting === answer - driving;
  return fieldsAreRight ? undefined : 'but with a wrong n, t, moving or waiting';
}
