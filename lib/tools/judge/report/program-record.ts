import { grouped } from '../../../base/counts.ts';
import { excerpt } from '../../../base/quoting.ts';
import type { ProgramRun } from '../../../batch/report/row.ts';

/** What `judge --json` prints for one program. docs/judging.md describes the fields. */
export interface ProgramRecord {
  format: 1;
  program: string;
  student?: string;
  id?: string;
  name?: string;
  /** The percentage of the tests that a student passed. */
  score?: number | null;
  /** Why a person has to decide, with what each of the student's programs got. */
  review?: string;
  /** Which of a student's programs the other fields are of, where there were several. */
  choice?: string;
  verdict: ProgramRun['verdict'] | 'CE' | null;
  passed: number;
  tests: number;
  seconds: number;
  megabytes?: number;
  unmeasured?: ProgramRun['unmeasured'];
  interrupted?: true;
  error?: string;
  unjudged?: string;
  expected?: string;
  unexpected?: string;
  /** One line that says why the verdict is not a plain AC, followed by `choice`. */
  reason?: string;
  failure?: FailureRecord;
  failed: { test: string; verdict: ProgramRun['verdict'] }[];
}

/** How a program did on one test. */
export interface ProgramOutcome {
  lights: number;
  answer: number;
  printed: string;
  message: string;
}

/** Describes the smallest failing test, except for `test` and `original`. A compile error has only a `message`. */
export interface FailureRecord extends Partial<ProgramOutcome> {
  message: string;
  test?: string;
  input?: string;
  notes?: string[];
  errors?: string[];
  warnings?: string[];
  original?: ProgramOutcome;
}

/** Which tests the programs were judged on. */
export interface TestsUsed {
  /** Null for the generated suite. */
  testsFrom: string[] | null;
  leftOut: { name: string; reason: string }[];
  /** The warnings that were printed about the tests. */
  warnings: string[];
}

export interface AboutClass {
  /** The course site whose download it is. */
  site: string | null;
  sandbox: boolean;
}

export function classInWords({ site, sandbox }: AboutClass): string[] {
  const who = site
    ? `This is a download from ${site}.`
    : 'No course site was recognised, so each entry is one student.';
  return sandbox
    ? [who]
    : [who, 'There was no sandbox, so a program could have changed the tests, or the work of others.'];
}

/** Sorts the rows that need a manual review first. */
export function reviewsFirst<T>(rows: T[], recordOf: (row: T) => ProgramRecord): T[] {
  return rows.toSorted((a, b) => Number(!recordOf(a).review) - Number(!recordOf(b).review));
}

export const UNMEASURED =
  'Memory and processor time were not measured, which takes Linux and python3. So time is by the clock, and only a failed allocation is an MLE.';

/** "from the generated suite", or 'from "tests" (2 more were left out)'. */
export function describeTestSource({ testsFrom, leftOut }: TestsUsed): string {
  const from = testsFrom?.map((path) => excerpt(path, 200)).join(' and ') ?? 'the generated suite';
  const more = `${grouped(leftOut.length)} more ${leftOut.length === 1 ? 'was' : 'were'} left out`;
  return leftOut.length > 0 ? `from ${from} (${more})` : `from ${from}`;
}

/** A student's score as people read it, such as "0.78%". The CSV and the JSON keep the bare number. */
export function shownScore({ score, review }: ProgramRecord): string {
  if (review) return 'review';
  return typeof score === 'number' ? `${score}%` : '';
}

export function testsRun({ passed, failed }: ProgramRecord): number {
  return passed + failed.length;
}

/** Whether a program did what was asked of it: to pass or, with `--expect`, what its folder says. */
export function isSatisfactory(record: ProgramRecord): boolean {
  const { verdict, expected, unexpected, unjudged, interrupted, error } = record;
  return expected === undefined ? verdict === 'AC' : (unexpected ?? unjudged ?? interrupted ?? error) === undefined;
}
