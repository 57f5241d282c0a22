import { groupBy } from '../../base/lists.ts';
import type { Graded } from '../grading/batch.ts';
import { naturally } from '../grading/names/letter-case.ts';
import type { Result, Verdict } from '../grading/result.ts';

/** What was stored for a test, or what it should be. Null is missing; a garbled answer is kept as text. */
export interface Grade {
  answer: number | string | null;
  verdict: string | null;
}

export interface Change {
  /** 'changed' if something stored was different, and 'repaired' if it was only missing. */
  kind: 'changed' | 'repaired';
  before: Grade;
  after: Grade;
}

/** How the user's program did on one test. */
export interface ProgramRun {
  verdict: 'AC' | 'WA' | 'TLE' | 'MLE' | 'RE';
  /** Start-up included, and time spent waiting for a processor left out. */
  seconds: number;
  /** Peak memory, where it can be measured. */
  megabytes?: number;
  /** What this system did not let us measure. */
  unmeasured?: ('memory' | 'processor-time')[];
  message?: string;
}

/** A file that `grade --update` replaced for the test `input`. */
export interface UpdatedAnswer {
  input: string;
  key: string;
  /** The old number, "nothing" or "a merge conflict". */
  before: string;
  after: number;
}

/** A result as a command shows it. Only `grade --run` gives it a `run`, and only `withUpdates` an `updated`. */
export type ShownResult = Result & { run?: ProgramRun; updated?: UpdatedAnswer[] };

/** A batch as a command shows it. `pending` has the tests without a current result. */
export interface ShownBatch extends Graded {
  results: ShownResult[];
  pending?: string[];
}

/** One test in a report. */
export interface Row {
  input: string;
  /** A skipped file has a row only if it has lost its answer, and is not counted as a test. */
  verdict: Verdict | 'failed' | 'skipped';
  answer?: number;
  expected?: string;
  /** For a mismatch, the file that holds the expected answer. */
  answerFile?: string;
  /** Why it is invalid, failed or mismatched. */
  message?: string;
  warnings?: string[];
  sharesAnswerWith?: string[];
  change?: Change;
  /** Only from `grade --run`. */
  run?: ProgramRun;
  /** Only from `grade --update`. */
  updated?: UpdatedAnswer[];
}

export function rowOf(result: ShownResult): Row {
  const { input, verdict, answer, expected, error, warnings, sharesAnswerWith, run, updated } = result;
  return {
    input,
    verdict,
    answer,
    expected: expected?.text,
    answerFile: verdict === 'mismatch' ? expected?.key : undefined,
    message: error?.message ?? expected?.problem,
    warnings: warnings?.length ? warnings.map(({ code }) => code) : undefined,
    sharesAnswerWith,
    run,
    updated,
  };
}

/** Gives each result the files that were replaced for it, for its row in a report. */
export function withUpdates(graded: ShownBatch, updated: UpdatedAnswer[]): ShownBatch {
  const byTest = groupBy(updated, ({ input }) => input);
  return { ...graded, results: graded.results.map((result) => ({ ...result, updated: byTest.get(result.input) })) };
}

/** A file that several tests share counts once. */
export function countUpdatedFiles(updated: UpdatedAnswer[]): number {
  return new Set(updated.map(({ key }) => key)).size;
}

export function inNaturalOrder<T extends { input: string }>(rows: T[]): T[] {
  return rows.toSorted((a, b) => naturally(a.input, b.input));
}
