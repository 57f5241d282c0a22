import type { Test } from '../input/test-reader.ts';
import { type Solution, type SolveOptions, solveTest } from '../solve.ts';
import type { Road } from '../solver/road.ts';
import { Trace } from '../solver/trace.ts';
import { certificateFor } from './certificate.ts';
import { everyStartWaits } from './lower-bound.ts';
import { tripTime } from './trip-time.ts';

export interface CheckedSolution extends Solution {
  /** Why the answer is not proved. The solver is then broken, and the answer must not be stored or sent. */
  flaw?: string;
}

/** Solves a test, and proves that a car achieves the answer and that no car does better. */
export function solveAndProve(test: Test, options?: SolveOptions): CheckedSolution {
  const { t, green, offset, gaps } = test.road;
  const untouched = { t, green: green.slice(), offset: offset.slice(), gaps: gaps.slice() };
  const trace = new Trace(green.length);
  const solution = solveTest(test, options, trace);

  const claim = `it answers ${solution.answer} from the start ${solution.start}`;
  const flaw = flawInTrip(untouched, solution);
  if (flaw) return { ...solution, flaw: `${claim}, ${flaw}` };
  if (solution.waiting === 0) return solution;
  const certificate = certificateFor(test.road, solution, trace);
  if (everyStartWaits(untouched, solution.waiting, certificate)) return solution;
  return { ...solution, flaw: `${claim}, but cannot prove that no trip is shorter` };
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
