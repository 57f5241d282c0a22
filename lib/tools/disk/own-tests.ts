/** A setter's own tests, to be written together with the suite. */
import { resolve } from 'node:path';
import { counted, grouped } from '../../base/counts.ts';
import { excerpt } from '../../base/quoting.ts';
import type { FreshlyGraded } from '../../batch/grading/batch.ts';
import { solveContent } from '../../batch/grading/file.ts';
import { naturally } from '../../batch/grading/names/letter-case.ts';
import type { Result } from '../../batch/grading/result.ts';
import { formatRoad } from '../../core/input/format.ts';
import { CONTEST_LIGHTS, fitsContest, MiB } from '../../core/input/limits.ts';
import type { Test } from '../../core/input/test-reader.ts';
import { type Solution, solveTest } from '../../core/solve.ts';
import type { DiskBatch } from './batch.ts';
import { gradeBatch } from './grade.ts';
import { type AnsweredTest, testsOf } from './packages.ts';

/** A limit on the tests' total size, since all are held in memory. */
const MOST_BYTES = 1024 * MiB;
/** A sample is printed in the statement. */
const LONGEST_SAMPLE = 2000;
const LONGEST_NAME = 80;
/** "sample/1.in", "sample-1.in" and "01.example.in", but not "counter-example.in" or "example-round/1.in". */
const NAMED_AS_SAMPLE = /(^|\/)((sample|example)s?\/|[\d._ -]*(sample|example)s?(?![a-z]))[^/]*$/i;
const NAMED_AS_SECRET = /[/\\]secret[/\\]/i;

interface OwnTest extends Solution {
  /** In the exact contest format. */
  text: string;
}

/** Grades a batch, and keeps each valid test's text. */
export function readOwnTests(batch: DiskBatch): Promise<FreshlyGraded<OwnTest>> {
  let bytes = 0;
  const keep = (test: Test): OwnTest => {
    const text = formatRoad(test.road);
    bytes += text.length;
    if (bytes > MOST_BYTES) throw new Error(`The tests are over the limit of ${grouped(MOST_BYTES / MiB)} MiB in all.`);
    return { ...solveTest(test), text };
  };
  return gradeBatch(batch, (content) => solveContent(content, keep));
}

/** Why these tests are unfit for a judge, or undefined if they are fit. */
export function objectionTo(results: Result[]): string | undefined {
  const objections = results.flatMap((result) => {
    const name = excerpt(result.input, 200);
    if (result.verdict === 'invalid') return `${name} is invalid: ${result.error.message}`;
    if (result.verdict === 'mismatch')
      return `The expected answer of ${name} is wrong: the right one is ${result.answer}.`;
    if (fitsContest(result.n)) return [];
    return `${name} has ${counted(result.n, 'light')}, and the contest allows 2 to ${grouped(CONTEST_LIGHTS)}.`;
  });
  const more = objections.length > 1 ? ` ${counted(objections.length, 'test')} in all need mending.` : '';
  return objections.length > 0 ? objections[0] + more : undefined;
}

/**
 * Adds the suite to the setter's tests, with names that any judge accepts, such as "own-001-secret-big" and
 * "suite-120-full-size-random".
 */
export function withSuiteAdded(
  tests: Map<string, OwnTest>,
  root: string,
): { own: AnsweredTest[]; added: AnsweredTest[] } {
  const width = Math.max(3, String(tests.size).length);
  const own = [...tests]
    .sort(([a], [b]) => naturally(a, b))
    .map(([input, { text, answer }], i) => ({
      name: ['own', String(i + 1).padStart(width, '0'), ...wordsOfName(input)].join('-'),
      input: text,
      answer: `${answer}\n`,
      isSample:
        NAMED_AS_SAMPLE.test(input) && !NAMED_AS_SECRET.test(resolve(root, input)) && text.length <= LONGEST_SAMPLE,
    }));
  const texts = new Set(own.map(({ input }) => input));
  const lacking = testsOf(1).filter(({ input }) => !texts.has(input));
  const added = lacking.map((test) => ({ ...test, name: `suite-${test.name}`, isSample: false }));
  return { own, added };
}

function wordsOfName(name: string): string[] {
  const stem = name.replace(/(\.(in|inp|txt|dat|tst))?(\.gz)?$/i, '');
  return (
    stem
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .slice(-LONGEST_NAME)
      .match(/[A-Za-z\d]+/g) ?? []
  );
}
