import { VERSION } from '../../base/version.ts';
import type { Fault } from '../../core/input/errors.ts';
import type { ExpectedAnswer } from '../../core/input/glance.ts';
import type { Warning } from '../../core/input/warnings.ts';
import type { Unproved } from '../../core/proof/prove.ts';
import type { Solution } from '../../core/solve.ts';
import { byClaim } from './names/answer-names.ts';

export type Verdict = 'solved' | 'match' | 'mismatch' | 'invalid';

/** What reading one test gave. A caller may add fields of its own to a solution; they never reach a result. */
export type Outcome<S extends Solution = Solution> = S | Unproved | { error: Fault };

/** The version of each file that a result was made from. */
export type Sources = Record<string, { etag: string; modified: string }>;

/** A way in which a test, or its expected answer, differs from the contest format. */
type ResultWarning = Omit<Warning, 'code'> & { code: Warning['code'] | 'text-in-answer' };

const TEXT_IN_ANSWER = 'The expected answer has text above its number, which a judge may compare too. Remove it.';

/** A test's result. An invalid one has an `error`, and none of a solution's fields. */
export type Result = ValidResult | InvalidResult;

interface ValidResult extends Placed, Omit<Solution, 'stops' | 'warnings'> {
  verdict: Exclude<Verdict, 'invalid'>;
  warnings: ResultWarning[];
  error?: undefined;
}

interface InvalidResult extends Placed, Partial<Record<keyof Solution, undefined>> {
  verdict: 'invalid';
  error: Fault;
}

/** What every result has. */
interface Placed {
  format: 1;
  input: string;
  solver: string;
  expected?: ExpectedAnswer & { key: string };
  answerName?: string;
  /** Other tests with the same answer name. */
  sharesAnswerWith?: string[];
  sources?: Sources;
  /** The versions of the rest of its family, which could have been its expected answer or shared its answer name. */
  alongside?: Sources;
}

/** How a test is paired with the files around it. */
interface Pairing {
  answerName: string;
  expected?: Placed['expected'];
  /** The line of any text above the expected answer's number. */
  textLine?: number;
  /** Every test with this answer name. The first one's answer is the one kept. */
  claimants: string[];
}

export function resultOf(input: string, outcome: Exclude<Outcome, Unproved>, pairing?: Pairing): Result {
  const others = pairing?.claimants.filter((name) => name !== input) ?? [];
  const solver = `late-for-work@${VERSION}`;
  const place = {
    ...(pairing?.expected && { expected: pairing.expected }),
    ...(pairing && { answerName: pairing.answerName }),
    ...(others.length > 0 && { sharesAnswerWith: others }),
  };
  if ('error' in outcome) return { format: 1, input, verdict: 'invalid', solver, error: outcome.error, ...place };
  const { answer, start, moving, waiting, n, t } = outcome;
  const verdict = verdictOf(answer, pairing?.expected);
  const warnings = [...outcome.warnings, ...answerWarnings(pairing)];
  return { format: 1, input, verdict, solver, answer, start, moving, waiting, n, t, warnings, ...place };
}

function answerWarnings(pairing?: Pairing): ResultWarning[] {
  if (pairing?.textLine === undefined || pairing.expected?.problem) return [];
  return [{ code: 'text-in-answer', message: TEXT_IN_ANSWER, line: pairing.textLine }];
}

/** The result under `--strict`, where an expected answer must be its number alone. */
export function strictly(result: Result): Result {
  const { expected } = result;
  if (result.verdict === 'invalid' || !expected || !result.warnings.some(({ code }) => code === 'text-in-answer')) {
    return result;
  }
  return { ...result, verdict: 'mismatch', expected: { ...expected, problem: TEXT_IN_ANSWER } };
}

function verdictOf(answer: number, expected?: ExpectedAnswer): ValidResult['verdict'] {
  if (!expected) return 'solved';
  return !expected.problem && expected.text === String(answer) ? 'match' : 'mismatch';
}

/** Whether this test owns its answer file, when other tests share the name. */
export function ownsAnswer({ input, sharesAnswerWith = [] }: Result): boolean {
  return sharesAnswerWith.every((other) => byClaim(input, other) < 0);
}

/** What an answer file holds. An invalid test has none. */
export function answerText({ answer }: { answer?: number }): string | undefined {
  return answer === undefined ? undefined : `${answer}\n`;
}
