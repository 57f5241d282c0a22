/** What the Kattis package format, in its legacy version, says of the programs in each folder of submissions/. */
import { dirname, resolve, sep } from 'node:path';
import { excerpt } from '../../base/quoting.ts';
import type { ProgramRecord } from './report/program-record.ts';

type Failed = ProgramRecord['failed'][number];

interface Expectation {
  /** It must get one of these on some test. */
  required: Failed['verdict'][];
  /** It may also get these. */
  allowed: Failed['verdict'][];
}

/** To Kattis, running out of memory is a crash. */
const EXPECTATIONS: Record<string, Expectation> = {
  accepted: { required: [], allowed: [] },
  wrong_answer: { required: ['WA'], allowed: [] },
  time_limit_exceeded: { required: ['TLE'], allowed: ['WA'] },
  run_time_error: { required: ['RE', 'MLE'], allowed: ['WA', 'TLE'] },
};

export const EXPECTING_FOLDERS = Object.keys(EXPECTATIONS);

/** The nearest such folder above a program. */
export function expectingFolderOf(path: string): string | undefined {
  return dirname(resolve(path))
    .split(sep)
    .findLast((step) => EXPECTING_FOLDERS.includes(step));
}

/**
 * Why a program's verdicts break its folder's expectation, or undefined if they meet it. It must have run every test.
 */
export function unmetExpectation(
  folder: string,
  verdict: ProgramRecord['verdict'],
  failed: Failed[],
): string | undefined {
  const { required, allowed } = EXPECTATIONS[folder];
  if (verdict === 'CE') return 'It does not compile.';
  const forbidden = failed.find((each) => ![...required, ...allowed].includes(each.verdict));
  if (forbidden)
    return `It gets ${forbidden.verdict} on ${excerpt(forbidden.test, 80)}, which ${folder}/ does not allow.`;
  if (required.length === 0 || failed.some((each) => required.includes(each.verdict))) return undefined;
  const outcome = failed.length === 0 ? 'It passes every test' : `It gets no ${required[0]}`;
  return `${outcome}, but a program in ${folder}/ must get ${required[0]} on some test.`;
}
