import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { zip } from '../../support/archives.js';
import { below, cli, filesIn, useFolders } from '../../support/commands.js';
import { judgingIn, RIGHT, TESTS } from '../../support/judging.js';
import { readCsv } from '../../support/stack.js';
import { ELEVEN, THREE } from '../../support/texts.js';

const newFolder = useFolders();
const judged = judgingIn(newFolder);

test('without --class, a folder like a class gets a hint, and what tools made holds no program', async () => {
  const clutter = ['venv/bin/a.js', 'node_modules/a/index.js', 'build/a.js', 'target/a.js'].map((name) => [name, '0']);
  const tools = { 'venv/pyvenv.cfg': '', 'build/CMakeCache.txt': '', 'pom.xml': '', ...Object.fromEntries(clutter) };
  const { stderr, programs } = await judged(['c', 't'], { 'c/ana/bin/a.js': RIGHT, ...below('c/bo/', tools) });
  expect(stderr).toContain('--class c');
  expect(programs.map(({ program }) => program)).toEqual([join('c', 'ana', 'bin', 'a.js')]);
});

describe('paths that can be read in two ways are refused', () => {
  const ZOE = { 'main.js': RIGHT, 'input.txt': ELEVEN };
  test.each([
    [
      ['c/ana', 'c/zoe'],
      { 'c/ana/a.js': RIGHT, 'c/other/a.js': '', ...below('c/zoe/', ZOE) },
      /--tests c\/zoe.*--class c/,
    ],
    [['c/ana.js', 'c/zoe'], { 'c/ana.js': RIGHT, ...below('c/zoe/', ZOE) }, /one more student/],
    [['c/ana', 'c/zoe'], { 'c/ana/a.js': RIGHT, 'c/zoe/input.txt': ELEVEN }, /one more student/],
    [
      ['c/ana.js', 'c/bo', 'c/zoe'],
      { 'c/ana.js': RIGHT, 'c/bo/hw/a.js': RIGHT, 'c/zoe/late.pas': '', 'c/zoe/1.in': ELEVEN },
      /one more student/,
    ],
    [['c/ana', 'c/zoe.zip'], { 'c/ana/a.js': RIGHT, 'c/zoe.zip': zip(ZOE) }, /one more student/],
    [
      ['a.js', '1.zip', '2.zip'],
      { 'a.js': '', '1.zip': zip(TESTS), '2.zip': zip(TESTS) },
      /a\.js --tests 1\.zip --tests 2\.zip/,
    ],
    [['a.js', 'r1', 't'], { 'a.js': '', 'r1/1.in': THREE, 'r1/gen.js': '' }, /a\.js --tests r1 --tests t/],
    [['c.zip', 't'], { 'c.zip': zip({ 'ana.js': RIGHT }) }, /--class c\.zip --tests t/],
  ])('judge %j', async (args, files, words) => {
    expect(await judged(args, files)).toEqual({ code: 2, stderr: expect.stringMatching(words) });
  });

  test.each([['a.js'], ['c']])('but not %s before tests that hold a generator and a model solution', async (first) => {
    const files = { 'a.js': RIGHT, 'c/a.js': RIGHT, 'c/b.js': RIGHT, 't/gen.js': '0', 't/solution.js': RIGHT };
    expect(await judged([first, 't'], files)).toMatchObject({ code: 0, testsFrom: ['t'] });
  });
});

test('several programs may be all that is beside tests with a generator and notes', async () => {
  const cwd = newFolder({
    'a.js': RIGHT,
    'b.js': RIGHT,
    'round/1.in': ELEVEN,
    'round/gen.js': '0',
    'round/README.md': '',
  });
  expect((await cli(['judge', 'a.js', 'b.js', 'round'], { cwd })).stdout).toContain('2 programs: 2 AC.');
});

describe('the tests', () => {
  test('may be several batches, all of which are run', async () => {
    const args = ['--all', '--run', 'echo 11', '--tests', 'r/1.in', '--tests', 'b.zip'];
    expect(await judged(args, { 'r/1.in': ELEVEN, 'b.zip': zip({ '1.in': THREE }) })).toMatchObject({
      passed: 1,
      failed: [{ test: join('b.zip', '1.in') }],
      testsFrom: ['r/1.in', 'b.zip'],
    });
  });

  test.each([
    ['a.zip', zip(TESTS).subarray(0, 90)],
    ['a.7z', '7z\xbc\xaf'],
    ['a.zip', zip([{ name: '1.in', data: ELEVEN, crc: 1 }])],
  ])('stop the run if %s among them cannot be read', async (name, bytes) => {
    const outcome = await judged(['a.js', 't'], { 'a.js': RIGHT, [`t/${name}`]: bytes });
    expect(outcome).toEqual({ code: 2, stderr: expect.stringMatching(/cannot be read, so nothing was judged/) });
  });

  test('that are invalid are counted in the verdict, and named in the JSON and the reports', async () => {
    const cwd = newFolder({ ...TESTS, 'a.js': RIGHT, 't/bad.in': '2 7\n' });
    const { stdout } = await cli(['judge', 'a.js', 't', '--report', 'r.html'], { cwd });
    expect(stdout).toMatch(/^AC: passed 2 of 2 tests from "t" \(1 more was left out\)/);
    const json = await cli(['judge', 'a.js', 't', '--json', '--report', 'r.csv'], { cwd });
    expect(JSON.parse(json.stdout).leftOut).toEqual([{ name: 'bad.in', reason: expect.stringContaining('ends') }]);
    expect(filesIn(cwd)['r.html']).toContain('<li>bad.in: ');
    expect(readCsv(filesIn(cwd)['r.csv'])).toMatchObject([{ left_out: '1', tests_from: 't' }]);
  });
});
