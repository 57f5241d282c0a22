/** Finds out what can be learnt of a failure by running the program some more. */
import { readFileSync } from 'node:fs';
import { formatRoad } from '../../input/format.ts';
import type { Warning } from '../../input/warnings.ts';
import { readTest, type Solution, solveTest } from '../../solve.ts';
import type { Road } from '../../solver/road.ts';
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
  /** The very same as `original`, until a smaller one is found. */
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
  /** Seconds charged to the program, and of our own processor time. A busy machine takes none of them. */
  shrinkSeconds: number;
}

const REPEAT_SECONDS = 1.5;
const MOST_REPEATS = 20;
/** What starting a program costs, however quick it is. */
const START_SECONDS = 0.006;
/** Only as much as is touched is really taken, and the memory limit still holds. */
const ROOMY_STACK_BYTES = 16 * 1024 ** 3;
const TINY_TEST = '2 2\n1 0\n1 0\n0\n';
/** No way of solving takes long where the lights, the cycle and the trip are all below this. */
const TINY = 100;

/** One program's failure, which it fills in as it learns more. */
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

  /** `passedAny` is whether the program has ended well on some test. */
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
    // A test that fails only by chance cannot be told from one that passes.
    if (failure.otherRun && !failsAlike(failure.otherRun, original.attempt)) return;
    await this.#shrink(onSmaller);
  }

  async #timesOutOnTinyTest(): Promise<boolean> {
    const { verdict } = await this.#charged(() => attempt(this.#program, TINY_TEST, 0));
    return verdict === 'TLE';
  }

  /** A stack can overflow between two samples of its depth. Then more room makes a difference, or shows how deep it goes. */
  async #overflowsStack(): Promise<boolean> {
    if (this.#failure.original.attempt.manner !== SEGMENTATION_FAULT) return false;
    const roomy = await this.#again({ stackBytes: ROOMY_STACK_BYTES });
    if (roomy.manner === SEGMENTATION_FAULT) return false;
    return (await this.#again()).manner !== roomy.manner;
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
    // A smaller test has no business taking much longer.
    const hasty = this.#under({ seconds: Math.min(this.#program.limits.seconds, 0.5 + 2 * first.seconds) });
    const fails = async (road: Road): Promise<Attempt | undefined> => {
      const before = process.cpuUsage();
      const text = formatRoad(road);
      const { answer } = solutionOf(road);
      this.#seconds += process.cpuUsage(before).user / 1e6;
      const next = await this.#charged(() => attempt(hasty, text, answer));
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
