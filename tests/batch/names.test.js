import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { gradeReadings } from '../../lib/batch/grading/batch.ts';
import { readAndSolve, unpackedContent } from '../../lib/batch/grading/file.ts';
import { withEnding } from '../../lib/batch/grading/names/answer-names.ts';
import { ANSWER_ENDINGS } from '../../lib/batch/grading/names/family.ts';
import { readFile } from '../../lib/batch/grading/reading.ts';
import { summaryOf } from '../../lib/batch/grading/summary.ts';
import { seeded } from '../../lib/core/suite/random.ts';
import { Finder } from '../../lib/service/pipeline/finder.ts';
import { resultKey } from '../../lib/service/pipeline/keys.ts';
import { accountOf, drawBatch, drawPair } from '../support/layouts.js';
import { FOUR } from '../support/texts.js';

async function grade(files) {
  const readings = new Map();
  for (const [name, text] of Object.entries(files)) {
    const content = unpackedContent({ name, size: text.length, open: () => Readable.from([Buffer.from(text)]) });
    readings.set(name, await readFile(name, content, readAndSolve));
  }
  const graded = gradeReadings(readings);
  return { ...summaryOf(graded), results: graded.results };
}

/** Each file's verdict, with the expected answer if it has one, or its reason for being skipped. */
async function fates(files) {
  const { tests, skipped } = accountOf(await grade(files));
  const verdicts = Object.entries(tests).map(([name, { verdict, expected }]) => [
    name,
    expected ? `${verdict} ${expected}` : verdict,
  ]);
  return { ...Object.fromEntries(verdicts), ...skipped };
}

const manual = readFileSync(new URL('../../docs/batches.md', import.meta.url), 'utf8');
const examples = [...manual.split('## Skipped')[0].matchAll(/^\|[^`|]+\| `(.+?)` +\| `(.+?)` +\| `(.+?)` +\|$/gm)];

test('the manual has its table of examples', () => expect(examples.length).toBeGreaterThan(15));

test.each([
  ...examples.map((row) => row.slice(1)),
  ['mine.txt', 'mine.out', 'mine.txt.ans'],
  ['Round/TEST1.IN', 'Round/test1.Out', 'Round/TEST1.ans'],
  ['IN/A.TXT', 'Out/a.txt', 'out/A.txt'],
  ['inputs/1.txt', 'outputs/1.txt', 'inputs/1.txt.ans'],
  ['inputs.txt', 'answers.txt', 'outputs.txt'],
  ['input/input01', 'output/output01', 'output/output01'],
  ['input.1', 'answer.1', 'output.1'],
  ['in/1.in', 'out/1.in', 'in/1.ans'],
  ['1.in.tst', '1.out.tst', '1.out.tst'],
  ['in/1.txt', 'expected/1.txt', 'out/1.txt'],
  ['\u00e9.in', 'e\u0301.ans', '\u00e9.ans'],
  ['e\u0301/1.in', '\u00e9/1.ans', 'e\u0301/1.ans'],
  ['Тест.in', 'тест.ans', 'Тест.ans'],
  ['$& N X\n.in', '$& N X\n.out', '$& N X\n.ans'],
])('%j is a test, %j its expected answer, and %j its answer', async (input, key, answerName) => {
  const { results, skipped } = await grade({ [input]: FOUR, [key]: '5' });
  expect(results).toMatchObject([{ input, verdict: 'mismatch', expected: { key }, answerName }]);
  expect(skipped).toMatchObject([]);
});

test('drawn layouts are graded as the rule says, and each answer that we write is taken as expected', async () => {
  for (let seed = 1; seed <= 30; seed++) {
    const { files, tests, skipped } = drawBatch(seeded(seed), 60);
    const graded = await grade(files);
    expect(accountOf(graded), `seed ${seed}`).toEqual({ tests, skipped });
    const solved = graded.results.filter(({ verdict }) => verdict === 'solved');
    const written = Object.fromEntries(solved.map(({ answerName, answer }) => [answerName, `${answer}\n`]));
    const again = (await grade({ ...files, ...written })).counts;
    expect(again, `seed ${seed}`).toEqual({ ...graded.counts, solved: 0, match: graded.counts.match + solved.length });
  }
});

test.each([
  ['1.in.gz', '1.out'],
  ['tests/01', 'tests/01.out'],
  ['in/a.txt', 'out/a.out'],
  ['a.txt', 'a.txt.out'],
  ['road.in.1a', 'road.out.1a.out'],
  ['v1.2/in/sample_01', 'v1.2/out/sample_01.out'],
])('with the ending .out, the answer of %j is %j', async (input, name) => {
  const [{ answerName }] = (await grade({ [input]: FOUR })).results;
  expect(withEnding(answerName, '.out')).toBe(name);
});

test.each([...ANSWER_ENDINGS, 'OUT'])('an answer with the ending .%s pairs with its test', async (ending) => {
  const random = seeded(7);
  const drawn = Array.from({ length: 200 }, (_, id) => drawPair(random, id)[0]);
  for (const input of [...examples.map((row) => row[1]), ...drawn]) {
    const [{ answerName }] = (await grade({ [input]: FOUR })).results;
    const name = withEnding(answerName, `.${ending}`);
    expect(await fates({ [input]: FOUR, [name]: '4\n' })).toEqual({ [input]: `match ${name}` });
  }
});

const STATEMENT = `Late For Work\n\nFind the shortest trip.\n\nSample input\n${FOUR}Sample output\n4\n`;

test.each([
  [
    'letter case matters in a folder above the words',
    { 'a/1.in': FOUR, 'A/1.ans': '4' },
    ['solved', 'answer-without-test'],
  ],
  [
    'each Unicode spelling that has a test keeps its own answer',
    { '\u00e9.in': FOUR, 'e\u0301.in': FOUR, 'e\u0301.ans': '4' },
    ['solved', 'match e\u0301.ans'],
  ],
  [
    'an answer is only for the test that it fits best',
    { 'A.in': FOUR, 'a.in': FOUR, 'a.ans': '4' },
    ['solved', 'match a.ans'],
  ],
  [
    'a second answer with the same number is a duplicate',
    { '1.in': FOUR, '1.out': '4', '1.ans': '4' },
    ['match 1.ans', 'duplicate-answer'],
  ],
  [
    'a second answer with another number is a stray',
    { 'in/1.in': FOUR, 'out/1.out': '5', 'in/1.ans': '4' },
    ['match in/1.ans', 'answer-without-test'],
  ],
  [
    'content tells a test from an answer under an output word',
    { 'zoom-in.txt': FOUR, 'zoom-out.txt': FOUR, 'zoom-out.ans': '4' },
    ['solved', 'match zoom-out.ans'],
  ],
  [
    'prose beside a test is nothing',
    { 'road.in': FOUR, 'road.txt': 'The story.', 'road.out': '4' },
    ['match road.out', 'not-a-test'],
  ],
  ['an answer with two numbers is a mismatch', { 'in1.txt': FOUR, 'ans1.txt': '4 5' }, ['mismatch ans1.txt']],
  ['out/X.txt is never a test', { 'in/1.txt': FOUR, 'out/1.txt': FOUR }, ['mismatch out/1.txt']],
  ['an empty pair is an invalid test', { 'in1.txt': '', 'ans1.txt': '' }, ['invalid ans1.txt']],
  [
    'an unknown ending is a stray, and a version is nothing',
    { '1.in': FOUR, '1.res': '5', VERSION: '2' },
    ['solved', 'answer-without-test', 'not-a-test'],
  ],
  [
    "bad content under a test's name is invalid",
    { 'time-out.in': '7', 'cut.txt': '2 7\n', 'typo.dat': '2 7.5\n' },
    ['invalid', 'invalid', 'invalid'],
  ],
  [
    'a test may be tall, or have a long title',
    { 'tall.txt': FOUR.replaceAll(' ', '\n'), 'titled.txt': `${'# x\n'.repeat(30_000)}${FOUR}` },
    ['solved', 'solved'],
  ],
  [
    'a count of tests is invalid, and a test under an unknown name is named',
    { 'counted.txt': `1\n${FOUR}`, 'wide.bin': Buffer.from(`\ufeff${FOUR}`, 'utf16le') },
    ['invalid', 'looks-like-a-test'],
  ],
  [
    'a statement, a list and an empty file are nothing',
    { 'statement.txt': STATEMENT, 'scores.txt': '10\n20\n30\n40\n', 'empty.txt': '' },
    Array(3).fill('not-a-test'),
  ],
  [
    'a lone integer is a stray unless it is a limit',
    { 'a/input.txt': FOUR, 'a/expected': '5', 'timelimit.txt': '3' },
    ['solved', 'answer-without-test', 'not-a-test'],
  ],
  [
    "a short line under an answer's name is a stray",
    { '1.in': FOUR, '01.out': '-1', '02.out': 'Case #1: 4' },
    ['solved', 'answer-without-test', 'answer-without-test'],
  ],
  [
    'a numbered file is a test even if it is mistyped, empty or cut off',
    { 't/02': FOUR.replace('7', '7O'), 't/03': '', 'knock-out/04': '5 10\n' },
    Array(3).fill('invalid'),
  ],
  [
    "Polygon's examples are ignored",
    { 'statements/english/example.01': FOUR, 'statements/english/example.01.a': '4' },
    ['ignored', 'ignored'],
  ],
  ['input.cpp is no test', { 'input.cpp': 'int main() {}', 'input.out': '4' }, ['not-a-test', 'answer-without-test']],
  [
    'other kinds of archive are named',
    { '1.in.xz': '', 'a.tar.bz2': '', 'a.7z.001': '' },
    Array(3).fill('unopened-archive'),
  ],
  [
    "hidden files and tools' copies are ignored",
    { 'a/._1.in': FOUR, '__MACOSX/1.in': FOUR, 'p/files/tests/01': FOUR },
    Array(3).fill('ignored'),
  ],
  ['a file that Hadoop is still copying is ignored', { '1.in._COPYING_': '2 7\n' }, ['ignored']],
])('%s', async (_, files, wanted) => {
  const names = Object.keys(files);
  expect(await fates(files)).toEqual(Object.fromEntries(wanted.map((fate, i) => [names[i], fate])));
});

test.each([
  ['tests/01', 'tests/02', true],
  ['in/1.txt.gz', 'in/10.TXT', true],
  ['road.in.1a', 'road.in.2b', true],
  ['tests/01', '2026', false],
  ['1.in', '2026', false],
  ['1.txt', 'notes-2026.txt', false],
  ['a.txt', 'b.txt', false],
])('beside the test %j, is prose in %j a lost test? %s', async (input, name, isLost) => {
  const { warnings } = await grade({ [input]: FOUR, [name]: 'Segmentation fault\n' });
  expect(warnings).toMatchObject(isLost ? [{ code: 'lost-test', files: [name] }] : []);
});

test('a lost test is found among more skipped files than are listed', async () => {
  const hidden = Object.fromEntries(Array.from({ length: 1100 }, (_, i) => [`.git/objects/${i}`, '']));
  const { warnings } = await grade({ ...hidden, 'tests/01': FOUR, 'tests/02': 'Killed\n' });
  expect(warnings).toMatchObject([{ files: ['tests/02'] }]);
});

test('tests with one answer name know of each other, and a .dat comes last', async () => {
  const { results } = await grade({ '1.in.gz': FOUR, '1.in': FOUR, '1.dat': FOUR, '1.IN': FOUR, '1.txt': FOUR });
  expect(results.find(({ input }) => input === '1.in').sharesAnswerWith).toEqual(['1.IN', '1.in.gz', '1.dat']);
});

test("the requests that find a test's family do not grow with its folder", async () => {
  const requests = async (seed, size) => {
    const pair = (id) => drawPair(seeded(seed), id);
    const keys = Array.from({ length: size }, (_, i) => pair(100_000 + i))
      .flat()
      .sort();
    let count = 0;
    const page = (prefix, after, most) => {
      count++;
      const rest = keys.filter((key) => key.startsWith(prefix) && key > after);
      return { objects: rest.slice(0, most).map((key) => ({ key })), more: rest.length > most };
    };
    const wanted = pair(100_000 + size / 2);
    expect((await new Finder({ page }).find(wanted[0])).map(({ key }) => key)).toEqual(wanted.toSorted());
    return count;
  };
  for (let seed = 1; seed <= 40; seed++) {
    const small = await requests(seed, 500);
    const large = await requests(seed, 5000);
    expect(large, `seed ${seed}`).toEqual(small);
    expect(large, `seed ${seed}`).toBeLessThanOrEqual(8);
  }
});

test('a result key always fits, and never climbs out of its folder', () => {
  const longest = `${'a'.repeat(1008)}.in`;
  expect(resultKey(longest)).toBe(`results/${longest}.json`);
  expect(resultKey(`${'语'.repeat(340)}.in`)).toMatch(/^results\/语{300}~[0-9a-f]{16}\.json$/);
  for (const entry of ['../x.in', '..\\x.in', '/etc/x.in', 'C:\\x.in']) {
    expect(resultKey(`a.zip/${entry}`)).toMatch(/^results\/a\.zip\/~[0-9a-f]{16}\.json$/);
  }
});
