/** A failure in words and figures, for the screen, the JSON and the report alike. */

import { readFileSync } from 'node:fs';
import { grouped } from '../../base/counts.ts';
import { excerpt } from '../../base/quoting.ts';
import { MEANINGS } from '../../batch/report/meanings.ts';
import { firstError } from './building/compiler-output.ts';
import { whySlow } from './cases.ts';
import { unmetExpectation } from './expectations.ts';
import { isFailed } from './judging.ts';
import type { FailureRecord, ProgramOutcome, ProgramRecord } from './report/program-record.ts';
import type { Attempt } from './running/attempt.ts';
import type { FailedRun, Failure } from './shrinking/failure.ts';
import type { Contest, Standing } from './standing.ts';

const MOST_LIGHTS_IN_JSON = 1000;
export const INTEGER = /^-?\d{1,40}$/;

/** One program's JSON. */
export function recordOf(standing: Standing, { tests }: Contest): ProgramRecord {
  const { program, unjudged, expected, compileError, judging, fault, isFinished } = standing;
  const trials = judging?.trials ?? [];
  const failed = trials.filter(isFailed).map(({ test, verdict }) => ({ test: test.name, verdict }));
  const most = (measure: 'seconds' | 'megabytes'): number =>
    trials.reduce((peak, trial) => Math.max(peak, trial[measure] ?? 0), 0);
  const verdict = verdictOfStanding(standing);
  let failure: FailureRecord | undefined;
  if (judging?.failure) failure = failureRecord(judging.failure, judging.program.warnings);
  if (compileError !== undefined) failure = { message: compileError };
  const record: Omit<ProgramRecord, 'reason'> = {
    format: 1,
    program,
    verdict,
    passed: trials.length - failed.length,
    tests: Math.max(tests.length, trials.length),
    seconds: most('seconds'),
    megabytes: most('megabytes') || undefined,
    unmeasured: trials[0]?.unmeasured,
    interrupted: isFinished || (fault ?? unjudged) !== undefined ? undefined : true,
    error: fault,
    unjudged,
    expected,
    unexpected: expected !== undefined && isFinished ? unmetExpectation(expected, verdict, failed) : undefined,
    failure,
    failed,
  };
  return { ...record, reason: reasonFor(record) };
}

function verdictOfStanding({ compileError, judging, isFinished }: Standing): ProgramRecord['verdict'] {
  if (compileError !== undefined) return 'CE';
  return judging?.failure?.original.attempt.verdict ?? (isFinished ? 'AC' : null);
}

function reasonFor({
  verdict,
  error,
  unjudged,
  unexpected,
  interrupted,
  failure,
}: Omit<ProgramRecord, 'reason'>): string | undefined {
  const first = error ?? unjudged ?? unexpected;
  if (first !== undefined) return first;
  if (interrupted) return 'Judging was interrupted.';
  if (!verdict || !failure) return undefined;
  if (!failure.original) return `It does not compile: ${firstError(failure.message).slice(0, 200)}`;
  const { message, answer } = failure.original;
  const meaning = MEANINGS[verdict].replace(/^./, (letter) => letter.toUpperCase());
  return `${meaning} on ${failure.test}. ${message}${verdict === 'WA' ? ` The right answer is ${answer}.` : ''}`;
}

function failureRecord(failure: Failure, warnings: string[]): FailureRecord {
  const { file, attempt } = failure.smallest;
  return {
    test: failure.test.name,
    ...outcomeOn(failure.smallest, failure),
    input: file.n <= MOST_LIGHTS_IN_JSON ? readFileSync(file.path, 'utf8') : undefined,
    notes: notesOn(failure),
    errors: attempt.errors,
    warnings,
    original: outcomeOn(failure.original, failure),
  };
}

function outcomeOn({ file, attempt }: FailedRun, failure: Failure): ProgramOutcome {
  const message = [attempt.message ?? [], causesOf(failure)].flat().join(' ');
  return { lights: file.n, answer: file.answer, printed: attempt.printed, message };
}

/** The causes of the failure that further runs revealed. */
export function causesOf({ test, original, fileWritten, form, otherRun, isEndless }: Failure): string[] {
  if (fileWritten) {
    return [`It wrote the file ${excerpt(fileWritten, 60)}. A program must read standard input, and print its answer.`];
  }
  if (isEndless) return ['The program does not end even on a tiny test. Look for an endless loop.'];
  if (original.attempt.verdict === 'TLE') return [whySlow(test, original.file)];
  const causes: string[] = [];
  if (otherRun) {
    const advice = 'Look for randomness, or for memory that is read before it is set.';
    causes.push(
      `Its output varies from run to run: on ${excerpt(test.name, 80)}, another run ${inWords(otherRun)}. ${advice}`,
    );
  }
  if (form) causes.push('It passes the same test in the exact contest format.', ...form.map(({ message }) => message));
  return causes;
}

function inWords({ verdict, printed }: Attempt): string {
  if (verdict === 'AC') return 'passed';
  return verdict === 'WA' ? `printed ${excerpt(printed, 40)}` : `got ${verdict}`;
}

function notesOn({ smallest, ranOutOfTime }: Failure): string[] {
  const { attempt } = smallest;
  const { moving, waiting } = smallest.file;
  const notes: string[] = [];
  if (attempt.verdict === 'WA' && INTEGER.test(attempt.printed)) {
    const implied = BigInt(attempt.printed) - BigInt(moving);
    notes.push(
      implied < 0
        ? `The program's answer is less than the ${grouped(moving)} s that the driving alone takes.`
        : `The program's answer implies ${grouped(implied)} s of waiting, and the least is ${grouped(waiting)} s.`,
    );
  }
  if (ranOutOfTime) notes.push('Shrinking ran out of time, so a smaller test may fail too.');
  return notes;
}
