import { createHash } from 'node:crypto';
import { fitsContest } from '../../core/input/limits.ts';
import type { Test } from '../../core/input/test-reader.ts';
import { type Solution, solveTest } from '../../core/solve.ts';
import { Examined } from './need.ts';
import { NEEDS } from './needs.ts';

export interface Range {
  min: number;
  max: number;
}

/** A solution, with what coverage needs of its test's numbers, which are not kept. */
export interface Survey extends Solution {
  g: Range;
  c: Range;
  /** A test of one light has no gaps. */
  d?: Range;
  /** A hash of the test's numbers, for finding duplicates. */
  digest: string;
  /** The codes of the needs that it is the first to meet. */
  meets: string[];
}

/** Returns a function that solves and surveys one batch's tests. For speed, it skips needs that are already met. */
export function surveyor(): (test: Test) => Survey {
  let open = Object.values(NEEDS).flat();
  return ({ road, warnings }) => {
    const solution = solveTest({ road, warnings });
    const { t, green, offset, gaps } = road;
    const test = new Examined(road, solution);
    // A test outside the contest's limits cannot be used on a judge, so it fills no gap.
    const met = fitsContest(solution.n) ? open.filter(({ isMetBy }) => isMetBy(test)) : [];
    open = open.filter((need) => !met.includes(need));
    return {
      ...solution,
      g: rangeOf(green),
      c: rangeOf(offset),
      d: gaps.length > 0 ? rangeOf(gaps) : undefined,
      digest: createHash('sha256').update(`${t} `).update(green).update(offset).update(gaps).digest('base64'),
      meets: met.map(({ code }) => code),
    };
  };
}

export function rangeOf(values: Iterable<number>): Range {
  let min = Infinity;
  let max = -Infinity;
  for (const value of values) {
    if (value < min) min = value;
    if (value > max) max = value;
  }
  return { min, max };
}
