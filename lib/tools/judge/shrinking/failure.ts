/** Diagnoses a failure by running the program again. */

import { readFileSync } from 'node:fs';
import { formatRoad } from '../../../core/input/format.ts';
import { readTest } from '../../../core/input/read-test.ts';
import type { Warning } from '../../../core/input/warnings.ts';
import { type Solution, solveTest } from '../../../core/solve.ts';
import type { Road } from '../../../core/solver/road.ts';
import type { Case, CaseFile } from '../cases.ts';
import {
  type Attempt,
  attempt,
  RIGHT_LAST_LINE,
  SEGMENTATION_FAULT,
  STACK_OVERFLOW,
  stackOverflow,
} from '../running/attempt.ts';
import type { Limits } from '../running/command.ts';
import type { Processors } from '../running/processors.ts';
import type { Program } from '../running/program.ts';
import { shrink } from './shrink.ts';

/** A test's file, and how the program fails on it. */
export interface FailedRun {
  file: CaseFile;
  attempt: Attempt;
}

/** The first test that the program failed, and the smallest one known to fail in the same way. Both stay on disk. */
export interface Failure {
  test: Case;
  original: FailedRun;
  /** The same object as `original`, until a smaller one is found. */
  smallest: FailedRun;
  /** A file that it wrote in place of printing anything. */
  fileWritten?: string;
  /** Shrinking ended while there were still roads to try. */
  ranOutOfTime?: boolean;
  /** Set if the test passes once it is in the exact contest format, so that one of these is the cause. */
  form?: Warning[];
  /** Another run on the same test, which ended differently. */
  otherRun?: Attempt;
  /** It runs out of time on a test that takes no work. */
  isEndless?: boolean;
}

/** How far to go in shrinking. */
export interface Effort {
  processors: Processors;
  /** How many runs one program may have under way. */
  jobs: number;
  /** The budget for shrinking: the program's run time plus our own CPU time, so a busy machine does not use it up. */
  shrinkSeconds: number;
}

const REPEAT_SECONDS = 1.5;
const MOST_REPEATS = 20;
/** What starting a program costs, however quick it is. */
const START_SECONDS = 0.006;
/** Only the pages that are touched use memory, and the memory limit still applies. */
const LARGE_STACK_BYTES = 16 * 1024 ** 3;
const TINY_TEST = '2 2\n1 0\n1 0\n0\n';
/** No algorithm is slow when n, t and the answer are all at most this. */
const TINY = 100;

/** Analyses one program's failure, and records what it finds on that `Failure`. */
export class FailureAnalysis {
  readonly #program: Program;
  readonly #effort: Effort;
  readonly #failure: Failure;
  #seconds = 0;

  constructor(program: Program, effort: Effort, failure: Failure) {
    this.#program = program;
    this.#effort = effort;
    this.#failure = failure;
  }

  /** `passedAny` is whether the program passed any test. */
  async run(passedAny: boolean, onSmaller: (lights: number) => void): Promise<void> {
    const failure = this.#failure;
    const { original } = failure;
    if (!passedAny && original.attempt.printed === '' && original.attempt.fileWritten !== undefined) {
      failure.fileWritten = original.attempt.fileWritten;
      return;
    }
    if (original.attempt.verdict === 'TLE') {
      failure.isEndless = isTiny(original.file) || (!passedAny && (await this.#timesOutOnTinyTest()));
      return;
    }
    if (original.attempt.manner === RIGHT_LAST_LINE) return; // no smaller test would say more
    if (await this.#overflowsStack()) original.attempt = { ...original.attempt, ...stackOverflow() };
    failure.otherRun = await this.#differingRun();
    // A flaky failure cannot be shrunk.
    if (failure.otherRun && !failsAlike(failure.otherRun, original.attempt)) return;
    await this.#shrink(onSmaller);
  }

  async #timesOutOnTinyTest(): Promise<boolean> {
    const { verdict } = await this.#charged(() => attempt(this.#program, TINY_TEST, 0));
    return verdict === 'TLE';
  }

  /**
   * Sampling can miss a stack overflow, so this retries a segfault with a huge stack, to see if the outcome changes.
   */
  async #overflowsStack(): Promise<boolean> {
    if (this.#failure.original.attempt.manner !== SEGMENTATION_FAULT) return false;
    const withLargeStack = await this.#again({ stackBytes: LARGE_STACK_BYTES });
    if (withLargeStack.manner === SEGMENTATION_FAULT) return false;
    return (await this.#again()).manner !== withLargeStack.manner;
  }

  async #differingRun(): Promise<Attempt | undefined> {
    const first = this.#failure.original.attempt;
    let other: Attempt | undefined;
    for (let repeats = 0; repeats < MOST_REPEATS && this.#seconds < REPEAT_SECONDS; repeats++) {
      const again = await this.#again();
      // Limits are met at different points in different runs, whatever the program does.
      if (again.verdict === 'TLE' || [again, first].some(isOverMemory)) return other;
      if (!failsAlike(again, first)) return again;
      if (again.printed !== first.printed) other = again;
    }
    return other;
  }

  async #shrink(onSmaller: (lights: number) => void): Promise<void> {
    const failure = this.#failure;
    const { file, attempt: first } = failure.original;
    // A smaller test should not take much longer than the original did.
    const withShortLimit = this.#under({ seconds: Math.min(this.#program.limits.seconds, 0.5 + 2 * first.seconds) });
    const fails = async (road: Road): Promise<Attempt | undefined> => {
      const before = process.cpuUsage();
      const text = formatRoad(road);
      const { answer } = solutionOf(road);
      this.#seconds += process.cpuUsage(before).user / 1e6;
      const next = await this.#charged(() => attempt(withShortLimit, text, answer));
      if (!failsAlike(next, first)) return undefined;
      return next.manner === first.manner ? next : { ...next, ...stackOverflow() };
    };
    const test = readTest(readFileSync(file.path));
    if (test.warnings.length > 0 && !(await fails(test.road))) {
      failure.form = test.warnings;
      return;
    }
    const { folder } = this.#program.runner;
    const path = folder.newPath();
    const found = (road: Road, attempt: Attempt): void => {
      failure.smallest = { file: { ...solutionOf(road), path: folder.write(formatRoad(road), path) }, attempt };
      onSmaller(road.green.length);
    };
    this.#seconds = 0;
    const isOver = (): boolean => this.#seconds > this.#effort.shrinkSeconds;
    await shrink(test.road, { fails, found, jobs: this.#effort.jobs, isOver });
    failure.ranOutOfTime = isOver();
  }

  /** Runs the original test once more. */
  #again(limits: Partial<Limits> = {}): Promise<Attempt> {
    const { path, answer } = this.#failure.original.file;
    return this.#charged(() => attempt(this.#under(limits), { path }, answer));
  }

  #under(limits: Partial<Limits>): Program {
    return { ...this.#program, limits: { ...this.#program.limits, ...limits } };
  }

  async #charged(run: () => Promise<Attempt>): Promise<Attempt> {
    const attempt = await this.#effort.processors.one(run);
    this.#seconds += attempt.seconds + START_SECONDS;
    return attempt;
  }
}

function failsAlike(attempt: Attempt, first: Attempt): boolean {
  return attempt.manner === first.manner || (first.manner === STACK_OVERFLOW && attempt.manner === SEGMENTATION_FAULT);
}

function isOverMemory({ verdict, manner }: Attempt): boolean {
  return verdict === 'MLE' || manner === STACK_OVERFLOW;
}

function isTiny({ n, t, answer }: CaseFile): boolean {
  return Math.max(n, t, answer) <= TINY;
}

function solutionOf(road: Road): Solution {
  return solveTest({ road, warnings: [] });
}
