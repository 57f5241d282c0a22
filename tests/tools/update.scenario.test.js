/** grade --update and --ext. */
import { cpSync, linkSync, lstatSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { ROOT } from '../../scripts/bundle.ts';
import { zip } from '../support/archives.js';
import { cli, diskOf, filesIn, grade, graded, runScript, useFolders } from '../support/commands.js';
import { ELEVEN, FOUR, NINE, THREE } from '../support/texts.js';

const newFolder = useFolders();

test('after an edit, the mismatch suggests --update, which mends it, and mends it again when the edit is undone', async () => {
  const cwd = newFolder({ '1.in': FOUR, '2.in': THREE });
  await grade(cwd, '.', '--write');
  writeFileSync(join(cwd, '1.in'), NINE);
  const report = join(newFolder(), 'r.html');
  expect(await grade(cwd, '.', '--report', report)).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('"grade --update"'),
  });
  expect(readFileSync(report, 'utf8')).toContain('grade --update');

  expect(await grade(cwd, '.', '--update', '--report', report)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('2 tests: 2 match.'),
    stderr: 'Updated "1.ans" from 4 to 9.\n',
  });
  expect(readFileSync(report, 'utf8')).toContain('Nothing needs attention');
  writeFileSync(join(cwd, '1.in'), FOUR);
  await grade(cwd, '.', '--update');
  expect(filesIn(cwd)).toEqual({ '1.in': FOUR, '1.ans': '4\n', '2.in': THREE, '2.ans': '3\n' });
});

test('it replaces an empty file or one integer in any form, under its own name, and writes what is missing', async () => {
  const tests = { '1.in': FOUR, '2.in': FOUR, '3.in': FOUR, 'in/a.txt': NINE, 'tests/01': THREE, '4.in': ELEVEN };
  const utf16 = Buffer.from('\ufeff5\r\n', 'utf16le');
  const cwd = newFolder({
    ...tests,
    '1.OUT': '',
    '2.ans': '-1\n',
    '3.sol': utf16,
    'out/a.txt': '8',
    'tests/01.a': ' \n',
  });
  const { results, code } = await graded(cwd, '.', '--update');
  expect(code).toBe(0);
  expect(filesIn(cwd)).toEqual({
    ...tests,
    ...{ '1.OUT': '4\n', '2.ans': '4\n', '3.sol': '4\n', 'out/a.txt': '9\n', 'tests/01.a': '3\n', '4.ans': '11\n' },
  });
  const isUpdated = ({ input }) => input !== '4.in';
  expect(results.filter(isUpdated)).toEqual((await graded(cwd, '.')).results.filter(isUpdated));
});

test.each(['in', 'in/a.txt'])('given %s, it updates the answer in the folder beside', async (path) => {
  const cwd = newFolder({ 'in/a.txt': NINE, 'out/a.txt': '8' });
  expect((await grade(cwd, path, '--update')).code).toBe(0);
  expect(filesIn(cwd)['out/a.txt']).toBe('9\n');
});

test('a file is gzipped afterwards if it was before, and an empty one if its name says so', async () => {
  const answers = { '1.ans.gz': gzipSync('5'), '2.ans': gzipSync('5'), '3.ans.gz': '', '4.ans.gz': '5' };
  const cwd = newFolder({ '1.in': FOUR, '2.in': FOUR, '3.in': FOUR, '4.in': FOUR, ...answers });
  await grade(cwd, '.', '--update');
  for (const name of ['1.ans.gz', '2.ans', '3.ans.gz']) {
    expect(String(gunzipSync(readFileSync(join(cwd, name)))), name).toBe('4\n');
  }
  expect(filesIn(cwd)['4.ans.gz']).toBe('4\n');
});

test('it leaves what may be worth keeping, and says why', async () => {
  const foreign = {
    'prose.ans': 'ask the setter\n',
    'two.ans': '5 6\n',
    'titled.ans': 'Checked by hand:\n5\n',
    'late.ans': `${' '.repeat(100)}see the notes\n`,
    'cut.ans': gzipSync('5\n').subarray(0, 15),
    'gone.ans': { link: 'nowhere' },
  };
  const tests = Object.fromEntries(Object.keys(foreign).map((name) => [name.replace('.ans', '.in'), FOUR]));
  const archive = zip({ '1.in': FOUR, '1.ans': '5' });
  const cwd = newFolder({ ...foreign, ...tests, 'bad.in': '2 7\n', 'bad.ans': '5\n', 'a.zip': archive });
  const before = filesIn(cwd);
  const { code, stdout, stderr } = await grade(cwd, '.', '--update');
  expect(code).toBe(1);
  expect(filesIn(cwd)).toEqual(before);
  for (const name of Object.keys(foreign))
    expect(stderr).toContain(`Left "${name}": it is neither empty nor one integer.`);
  expect(stderr).toContain('Left "bad.ans": its test is invalid.');
  expect(stderr).toContain('Left "a.zip/1.ans": it is in an archive.');
  expect(stdout).not.toContain('--update');
  expect(await grade(cwd, 'a.zip', '--update')).toMatchObject({ code: 2, stderr: expect.stringContaining('Unpack') });
});

test.each([
  ['by name', '.', { '1.in.gz': gzipSync(FOUR) }],
  ['by name, and is not being graded', '1.in', { '1.in.gz': gzipSync(FOUR) }],
  ['through a link', '.', { '2.in': FOUR, '2.ans': { link: '1.ans' } }],
])('it leaves an answer that another test uses %s', async (_, path, other) => {
  const cwd = newFolder({ '1.in': NINE, '1.ans': '4\n', ...other });
  expect(await grade(cwd, path, '--update')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Left "1.ans": another test uses it too.'),
  });
  expect(filesIn(cwd)['1.ans']).toBe('4\n');
});

test('a link stays if its target is updated, and is otherwise replaced without being followed', async () => {
  const outside = newFolder({ soft: '4\n', hard: '4\n' });
  const cwd = newFolder({
    ...{ 'b/1.in': NINE, 'b/1.ans': '4\n', 'a/1.in': { link: '../b/1.in' }, 'a/1.ans': { link: '../b/1.ans' } },
    ...{ c: { link: 'b' }, '2.in': NINE, '2.ans': { link: join(outside, 'soft') }, '3.in': NINE },
  });
  linkSync(join(outside, 'hard'), join(cwd, '3.ans'));
  expect((await grade(cwd, '.', '--update')).code).toBe(0);
  expect(lstatSync(join(cwd, 'a/1.ans')).isSymbolicLink()).toBe(true);
  expect(filesIn(outside)).toEqual({ soft: '4\n', hard: '4\n' });
  expect((await graded(cwd, '.')).counts).toMatchObject({ tests: 5, match: 5 });
});

test('on a full disk the old answer stays', async () => {
  const files = { '1.in': NINE, '1.ans': '4\n' };
  const cwd = newFolder(files);
  const { code, stderr } = await cli(['grade', '.', '--update'], { cwd, under: diskOf(0) });
  expect(code).toBe(2);
  expect(stderr).toMatch(/1\.ans" is over the limit/);
  expect(stderr).not.toContain('Updated');
  expect(filesIn(cwd)).toEqual(files);
});

test.each(['--write', '--update'])('with a broken solver, %s saves nothing', async (flag) => {
  const files = { '1.in': FOUR, ...(flag === '--update' && { '1.ans': '4\n' }) };
  const cwd = newFolder(files);
  const { code, stderr } = await withBrokenSolver(['grade', '.', flag], cwd);
  expect(code).toBe(2);
  expect(stderr).toContain('The solver is broken');
  expect(filesIn(cwd)).toEqual(files);
});

/** Runs a copy of the built command whose answers are one too large. */
function withBrokenSolver(args, cwd) {
  const copy = newFolder({ node_modules: { link: join(ROOT, 'node_modules') } });
  for (const name of ['dist', 'package.json']) cpSync(join(ROOT, name), join(copy, name), { recursive: true });
  for (const [name, code] of Object.entries(filesIn(join(copy, 'dist')))) {
    writeFileSync(join(copy, 'dist', name), code.replace(/answer: ?\w+ ?\+ ?\w+(?=,\s*start)/, '$& + 1'));
  }
  return runScript(relative(ROOT, join(copy, 'dist/cli.js')), args, { cwd });
}

test('--ext names only new answers, and the batch then matches', async () => {
  const files = { '1.in.gz': gzipSync(FOUR), 'tests/01': THREE, 'in/a.txt': NINE, '2.in': FOUR, '2.ans': '5' };
  const cwd = newFolder(files);
  expect((await grade(cwd, '.', '--update', '--ext', 'out')).code).toBe(0);
  const added = Object.keys(filesIn(cwd)).filter((name) => !(name in files));
  expect(added.sort()).toEqual(['1.out', 'out/a.out', 'tests/01.out']);
  expect((await graded(cwd, '.')).counts).toMatchObject({ match: 4, skipped: 0 });
});

test('when --ext gives two tests one answer name, it says that one was not saved, and makes no mismatch', async () => {
  const cwd = newFolder({ '01': THREE, '01.in': FOUR });
  expect((await grade(cwd, '.', '--write', '--ext', '.out')).stderr).toContain('1 answer not saved: ');
  expect((await graded(cwd, '.')).counts.mismatch).toBe(0);
});

test.each([
  [['--write', '--ext', '.txt'], 'Give an ending that pairs'],
  [['--write', '--ext', '../x.out'], 'Give an ending that pairs'],
  [['--ext', '.out'], '--write or --update'],
])('%j is refused', async (flags, message) => {
  const cwd = newFolder({ '1.in': FOUR });
  expect(await grade(cwd, '.', ...flags)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) });
  expect(filesIn(cwd)).toEqual({ '1.in': FOUR });
});
