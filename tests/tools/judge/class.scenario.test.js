import { chmodSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { programsCsv } from '../../../lib/tools/judge/report/programs-csv.ts';
import { tarGz, zip } from '../../support/archives.js';
import { below, cli, filesIn, useFolders } from '../../support/commands.js';
import { ANSWER, judgingIn, RIGHT, TESTS } from '../../support/judging.js';
import { readCsv } from '../../support/stack.js';

const newFolder = useFolders();
const judged = judgingIn(newFolder);

describe('a class', () => {
  const CLASS = {
    '=ana/main.js': "console.log(require('./road').best);",
    '=ana/road.js': `exports.best = ${ANSWER};`,
    '=ana/node_modules/left/index.js': 'throw 1',
    '=ana/tidy.sh': '#!/bin/sh\ntouch "$RAN"',
    'bo.zip': zip({ 'hw/inner.zip': zip({ 'solution.js': RIGHT }), '__MACOSX/._a.js': '' }),
    'cy.js': 'console.log(11)',
    'di/onlinetext.html': '<p>See my email.</p>',
    'ed/first.js': RIGHT,
    'ed/second.js': RIGHT,
    'flo.zip': zip({ 'main.js': RIGHT }).subarray(0, 40),
    'gus.zip': zip({ '../../main.js': RIGHT }),
    'hal.zip': zip([{ name: 'main.js', data: RIGHT, flags: 1 }]),
    'ian.zip': zip([
      { name: 'main.js', data: '', size: 2 ** 32 - 2 },
      { name: 'b.js', data: '', size: 9 },
    ]),
    'jo.rar': 'Rar!\x1a',
    'kim/road.cpp': '// int main() {}\nint run() { return 0; }',
    '.DS_Store': '',
  };
  const reviewed = (student, words) => {
    const review = expect.stringMatching(words);
    return { student, verdict: null, score: null, review, unjudged: review };
  };
  const ROWS = [
    { student: '=ana', id: '=ana', name: '=ana', verdict: 'AC', passed: 2, score: 100 },
    { student: 'bo.zip', verdict: 'AC' },
    { student: 'cy.js', verdict: 'WA', passed: 1, score: 50 },
    reviewed('di', /only "onlinetext.html"/),
    { student: 'ed', score: 100, choice: expect.stringMatching(/"first.js", and "second.js" got the same/) },
    reviewed('flo.zip', /cut off/),
    reviewed('gus.zip', /leaves the archive/),
    reviewed('hal.zip', /encrypted/),
    reviewed('ian.zip', /4 GiB/),
    reviewed('jo.rar', /cannot be opened/),
    reviewed('kim', /no entry point/),
    reviewed('lu', /Nothing was handed in/),
  ];
  const cwd = newFolder({ ...TESTS, ...below('class/', CLASS) });
  const TMPDIR = newFolder();
  let screen;
  beforeAll(async () => {
    mkdirSync(join(cwd, 'class/lu'));
    chmodSync(join(cwd, 'class/=ana/tidy.sh'), 0o755);
    const env = { TMPDIR, RAN: join(cwd, 'ran') };
    screen = await cli(['judge', '--class', 'class', 't', '--report', 'r.csv', '--save', 'bugs'], { cwd, env });
  });

  test('has one row for each student on the screen, and nothing else of theirs is run or left', () => {
    expect(screen.code).toBe(1);
    const names = screen.stdout.match(/=ana|\b(bo.zip|cy.js|di|ed|flo.zip|gus.zip|hal.zip|ian.zip|jo.rar|kim|lu)\b/g);
    const reviewsFirst = ROWS.toSorted((a, b) => Number(!a.review) - Number(!b.review));
    expect([...new Set(names)]).toEqual(reviewsFirst.map(({ student }) => student));
    expect(screen.stdout).toContain('Judged on 2 tests from "t".\n12 students: 8 to review, 3 AC, 1 WA.');
    expect(readdirSync(cwd).sort()).toEqual(['bugs', 'class', 'r.csv', 't']);
    expect(readdirSync(join(cwd, 'bugs'))).toEqual(['cy.js']);
    expect(readdirSync(TMPDIR)).toEqual([]);
  });

  test("has a gradebook's columns in its CSV, where the numbers are those of the test that is named", () => {
    const rows = readCsv(filesIn(cwd)['r.csv']);
    expect(rows).toHaveLength(ROWS.length);
    expect(rows[0]).toMatchObject({ student: "'=ana", verdict: 'AC', passed: '2', tests_run: '2', reason: '' });
    expect(rows[2]).toMatchObject({
      test: '2.in',
      lights: '6',
      answer: '3',
      smallest_lights: '2',
      stopped_early: 'no',
    });
    expect(rows[2].reason).toBe('Wrong answer on 2.in. The program printed "11". The right answer is 3.');
    expect(rows[3]).toMatchObject({
      student: 'di',
      verdict: '',
      tests_run: '0',
      score: '',
      review: expect.stringContaining('html'),
    });
  });

  test('gives the same rows from an archive, through a folder that wraps them all', async () => {
    const download = zip({ ...below('Week 1/', CLASS), 'Week 1/lu/': '' });
    const { programs, testsFrom } = await judged(['--class', 'a.zip', '--tests', 't'], { 'a.zip': download });
    expect(programs).toMatchObject(ROWS);
    expect(testsFrom).toEqual(['t']);
  });
});

test('a program that ran every test did not stop early, though Ctrl-C came while it was being shrunk', () => {
  const record = { program: 'a.js', verdict: 'WA', tests: 2, interrupted: true, failed: [{ test: '2.in' }] };
  const csv = programsCsv(
    [1, 0].map((passed) => ({ ...record, passed })),
    { testsFrom: null, leftOut: [] },
  );
  expect(readCsv(csv)).toMatchObject([{ stopped_early: 'no' }, { stopped_early: 'yes' }]);
});

test('a student with no program is exit 1, though all the others pass', async () => {
  const files = { 'c.tgz': await tarGz({ 'ana/main.js': RIGHT, 'bo/notes.pdf': '' }) };
  expect(await judged(['--class', 'c.tgz', 't'], files)).toMatchObject({ code: 1, programs: [{ verdict: 'AC' }, {}] });
});

test("a class of one is not taken for a wrapper around that student's files", async () => {
  const { code, programs } = await judged(['--class', 'c', 't'], { 'c/ana/main.js': RIGHT, 'c/ana/notes.md': '' });
  expect(code).toBe(0);
  expect(programs).toMatchObject([{ student: 'ana', program: join('c', 'ana', 'main.js') }]);
});

test('a student gets a score only if all of their code is accounted for', async () => {
  const WRONG = 'console.log(11)';
  const { programs } = await judged(['--class', 'c', 't'], {
    ...below('c/ana/', { 'late.js': WRONG, 'old/main.js': RIGHT }),
    ...below('c/bo/', { 'main.js': WRONG, 'late.hs': 'main = print 11' }),
    ...below('c/cy/', { 'late.js': RIGHT, 'late.test.js': "require('./late')", 'doc/script.js': '0' }),
    'c/di.zip': zip({ [`${'a'.repeat(300)}.js`]: RIGHT }),
    ...below('c/ed/', { 'main.js': "console.log(require('./data/answer.json'))", 'data/answer.json': '11' }),
    'c/flo/main.js': "require('left-pad')",
    'c/gus.zip': zip({ 'main.js': ')(' }),
  });
  const reviewed = (words) => ({ score: null, review: expect.stringMatching(words) });
  expect(programs).toMatchObject([
    reviewed(/"old\/main.js" passed 2 of 2 \(AC\). "late.js" passed 1 of 2 \(WA\)/),
    reviewed(/"late.hs" may be code.*"main.js" passed 1 of 2/),
    { score: 100 },
    reviewed(/name is too long/),
    { score: 50 },
    reviewed(/not installed.*left-pad/),
    { verdict: 'CE', score: 0 },
  ]);
});

test("a second run in the class's own folder gives the marks of the first, with ids and names for a gradebook", async () => {
  const id = '00123456789012345678';
  const cwd = newFolder({ ...TESTS, [`Ana Lee_${id}_assignsubmission_file/a.js`]: 'console.log(11)' });
  const judge = (...flags) => cli(['judge', '--class', '.', '--tests', 't', ...flags], { cwd });
  const first = await judge('--report', 'marks.csv', '--save', 'bugs');
  expect(first.stdout).toContain('Moodle');
  expect(first.stdout).not.toContain('assignsubmission');
  await judge('--report', 'again.csv');
  const rows = ['marks.csv', 'again.csv'].map((name) => readCsv(filesIn(cwd)[name]));
  expect(rows).toMatchObject(rows.map(() => [{ id, name: 'Ana Lee', score: '50', review: '' }]));
});
