import { readTest, readTestFrom } from './input/read-test.ts';
import type { Test } from './input/test-reader.ts';
import type { Warning } from './input/warnings.ts';
import { bestTrip } from './solver/best-trip.ts';
import { drive, type Stop } from './solver/drive.ts';
import { movingTime } from './solver/road.ts';
import { Scratch } from './solver/scratch.ts';
import type { Trace } from './solver/trace.ts';

/**
 * @example
 * const { stops } = solve('2 7\n2 1\n3 3\n1\n', { explain: true, strict: true });
 * console.log(stops?.length); // 1
 */
export interface SolveOptions {
  /** List the best trip's `stops`. */
  explain?: boolean;
  /** Make the first warning an error, as a contest validator would. */
  strict?: boolean;
}

type Explaining = SolveOptions & { explain: true };

/**
 * The best trip of one test.
 * @example
 * const { answer, moving, waiting } = solve('2 7\n2 1\n3 3\n1\n');
 * console.log(`${answer} = ${moving} + ${waiting}`); // 4 = 1 + 3
 */
export interface Solution {
  /** The shortest trip, in seconds: `moving + waiting`. */
  answer: number;
  /** The earliest start in [0, t) that achieves it. */
  start: number;
  moving: number;
  waiting: number;
  n: number;
  t: number;
  /** One for each way in which the test differs from the contest format. */
  warnings: Warning[];
  /** With `explain`, every wait of the trip. */
  stops?: Stop[];
}

/**
 * Solves one test.
 * @throws InputError if the test is invalid.
 * @example
 * console.log(solve('2 7\n2 1\n3 3\n1\n').answer); // 4
 */
export function solve(input: string | Uint8Array, options: Explaining): Solution & { stops: Stop[] };
export function solve(input: string | Uint8Array, options?: SolveOptions): Solution;
export function solve(input: string | Uint8Array, options: SolveOptions = {}): Solution {
  const scratch = new Scratch();
  const solution = solveTest(readTest(input, options, scratch), options);
  scratch.release();
  return solution;
}

/**
 * Solves one test from byte chunks, which may be split anywhere.
 * @throws InputError if the test is invalid. An error of `chunks` passes through unchanged.
 * @example
 * const { createReadStream } = await import('node:fs');
 * const { answer } = await solveStream(createReadStream('examples/sample-1.in'));
 * console.log(answer); // 11
 */
export function solveStream(
  chunks: AsyncIterable<Uint8Array>,
  options: Explaining,
): Promise<Solution & { stops: Stop[] }>;
export function solveStream(chunks: AsyncIterable<Uint8Array>, options?: SolveOptions): Promise<Solution>;
export async function solveStream(chunks: AsyncIterable<Uint8Array>, options: SolveOptions = {}): Promise<Solution> {
  return withTestFrom(chunks, options, (test) => solveTest(test, options));
}

/** Reads a test and calls `use` with it. Its arrays are reused afterwards, so `use` must not keep them. */
export async function withTestFrom<T>(
  chunks: AsyncIterable<Uint8Array>,
  options: SolveOptions,
  use: (test: Test) => T,
): Promise<T> {
  const scratch = new Scratch();
  const made = use(await readTestFrom(chunks, options, scratch));
  scratch.release();
  return made;
}

export function solveTest({ road, warnings }: Test, { explain }: SolveOptions = {}, trace?: Trace): Solution {
  const { start, waiting } = bestTrip(road, trace);
  const moving = movingTime(road);
  const solution = { answer: moving + waiting, start, moving, waiting, n: road.green.length, t: road.t, warnings };
  if (!explain) return solution;
  const stops: Stop[] = [];
  drive(road, start, (stop) => stops.push(stop));
  return { ...solution, stops };
}
