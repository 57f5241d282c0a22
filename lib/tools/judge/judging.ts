import { rmSync } from 'node:fs';
import { together } from '../../base/concurrency.ts';
import type { ProgramRun } from '../../batch/report/row.ts';
import type { Case } from './cases.ts';
import { type Attempt, attempt } from './running/attempt.ts';
import type { Obstacle } from './running/error-text.ts';
import type { Processors } from './running/processors.ts';
import type { Program } from './running/program.ts';
import type { Failure } from './shrinking/failure.ts';

/** A test, and how the program did on it. */
export type Trial = ProgramRun & { test: Case };

/** Runs one program on its tests. Partial results can be read at any time. */
export class Judging {
  readonly program: Program;
  /** Whether it goes on after a failure. */
  readonly all: boolean;
  failure: Failure | undefined;
  /** The obstacles seen in failed runs, one of each kind. */
  readonly obstacles = new Map<Obstacle['kind'], Obstacle>();
  readonly #processors: Processors;
  /** In the tests' order, with gaps for those that are still running. */
  readonly #trials: (Trial | undefined)[] = [];
  #isSlowAlone = false;

  constructor(program: Program, processors: Processors, all: boolean) {
    this.program = program;
    this.#processors = processors;
    this.all = all;
  }

  /** Without `all`, the list ends at the first failure, so that it does not depend on what ran in parallel. */
  get trials(): Trial[] {
    const trials = this.#trials.filter((each) => each !== undefined);
    const first = trials.findIndex(isFailed);
    return this.all || first < 0 ? trials : trials.slice(0, first + 1);
  }

  /** Runs tests `jobs` at a time, but the large ones one by one. */
  async run(tests: Case[], jobs: number, onTest: (test: Case) => void): Promise<void> {
    const small = tests.filter(({ large }) => !large);
    const large = tests.filter((test) => test.large);
    await this.runEach(small, jobs, onTest);
    await this.runEach(large, 1, onTest);
  }

  async runEach(tests: Iterable<Case>, jobs: number, onTest: (test: Case) => void): Promise<void> {
    const queue = tests[Symbol.iterator]();
    let halted = false;
    const work = async (): Promise<void> => {
      while (!halted && (this.all || !this.failure)) {
        const { done, value: test } = queue.next();
        if (done) return;
        onTest(test);
        try {
          await this.#judge(test);
        } catch (error) {
          halted = true;
          throw error;
        }
      }
    };
    await together(...Array.from({ length: jobs }, work));
  }

  async #judge(test: Case): Promise<void> {
    const at = this.#trials.length;
    this.#trials.push(undefined);
    const { path, answer } = test.file();
    const isSettled = await this.#processors.one(async (wasAlone) => {
      const first = await attempt(this.program, { path }, answer);
      // Parallel runs can slow each other down, so the first TLE must be confirmed by a run on its own.
      if (first.verdict === 'TLE' && !wasAlone() && !this.#isSlowAlone) return false;
      this.#record(at, test, first);
      return true;
    });
    if (!isSettled) {
      await this.#processors.all(async () => {
        if (!this.all && this.#trials.slice(0, at).some(isFailed)) return;
        this.#record(at, test, await attempt(this.program, { path }, answer));
      });
    }
    if (test.isFresh && this.failure?.test !== test) rmSync(path, { force: true });
  }

  /** Only the first failure keeps any of its output. */
  #record(at: number, test: Case, attempt: Attempt): void {
    const { verdict, seconds, megabytes, unmeasured, message } = attempt;
    this.#trials[at] = { test, verdict, seconds, megabytes, unmeasured, message };
    if (attempt.obstacle) this.obstacles.set(attempt.obstacle.kind, attempt.obstacle);
    if (verdict === 'TLE') this.#isSlowAlone = true;
    if (verdict === 'AC' || this.#trials.findIndex(isFailed) !== at) return;
    const original = { file: test.file(), attempt };
    this.failure = { test, original, smallest: original };
  }
}

export function isFailed(trial: Trial | undefined): boolean {
  return trial !== undefined && trial.verdict !== 'AC';
}
