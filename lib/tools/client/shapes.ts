/** Validates the results, reports and records in the output bucket, since anyone with access may have edited them. */

import type { Result } from '../../batch/grading/result.ts';
import type { ArchiveSummary } from '../../batch/grading/summary.ts';
import type { ChangeRecord } from '../../batch/report/change-record.ts';
import type { Report } from '../../batch/report/tally.ts';

/** What `results/<input>.json` holds: a result or, for an archive that could be read, its summary. */
export type OwnResult = Result | ArchiveSummary;

type Shape = (value: unknown) => boolean;

const text: Shape = (value) => typeof value === 'string';
const count: Shape = (value) => Number.isSafeInteger(value);
const flag: Shape = (value) => typeof value === 'boolean';
const time: Shape = (value) => text(value) && !Number.isNaN(Date.parse(value as string));
const absent: Shape = (value) => value === undefined;

function optional(shape: Shape): Shape {
  return (value) => absent(value) || shape(value);
}

function listOf(shape: Shape): Shape {
  return (value) => Array.isArray(value) && value.every(shape);
}

function fields(shapes: Record<string, Shape>): Shape {
  return (value) => value instanceof Object && Object.entries(shapes).every(([name, is]) => is(Object(value)[name]));
}

function oneOf(...words: string[]): Shape {
  return (value) => words.includes(value as string);
}

const MESSAGE = fields({ code: text, message: text });
const PLACED = {
  input: text,
  answerName: optional(text),
  expected: optional(fields({ key: text, text, problem: optional(text) })),
  sharesAnswerWith: optional((value) => listOf(text)(value) && Object(value).length > 0),
  counts: absent,
  run: absent,
};

const SHAPES: Shape[] = [
  fields({
    ...PLACED,
    verdict: oneOf('solved', 'match', 'mismatch'),
    answer: count,
    warnings: listOf(MESSAGE),
    error: absent,
  }),
  fields({ ...PLACED, verdict: oneOf('invalid'), answer: absent, warnings: absent, error: MESSAGE }),
  // Release 0.1.0 wrote no lists in a summary.
  fields({
    input: text,
    counts: fields({ tests: count, skipped: count }),
    skipped: optional(listOf(fields({ name: text, reason: text }))),
    warnings: optional(listOf(MESSAGE)),
  }),
];

export function isOwnResult(value: unknown): value is OwnResult {
  return SHAPES.some((shape) => shape(value));
}

const COUNTS = ['tests', 'solved', 'match', 'mismatch', 'invalid', 'failed', 'changed', 'repaired'];
const LISTS = [
  'missing',
  'changed',
  'repaired',
  'mismatches',
  'invalid',
  'failures',
  'sharedAnswers',
  'skipped',
  'warnings',
  'formatWarnings',
];

const REPORT = fields({
  run: text,
  trigger: optional(text),
  prefix: text,
  started: text,
  finished: text,
  complete: flag,
  dryRun: flag,
  counts: fields(Object.fromEntries(COUNTS.map((name) => [name, count]))),
  ...Object.fromEntries(LISTS.map((name) => [name, listOf(fields({}))])),
});

export function isReport(value: unknown): value is Report {
  return REPORT(value);
}

const GRADE = fields({
  answer: (value) => value === null || count(value) || text(value),
  verdict: (value) => value === null || text(value),
});

const CHANGE_RECORD = fields({
  format: (value) => value === 1,
  at: time,
  cause: oneOf('upload', 'regrade'),
  changes: listOf(fields({ input: text, before: GRADE, after: GRADE })),
});

export function isChangeRecord(value: unknown): value is ChangeRecord {
  return CHANGE_RECORD(value);
}
