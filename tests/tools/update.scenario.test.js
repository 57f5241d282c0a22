/** grade --update and --ext. */
import { chmodSync, chownSync, cpSync, linkSync, lstatSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { ROOT } from '../../scripts/bundle.ts';
import { zip } from '../support/archives.js';
import {
  below,
  cli,
  diskOf,
  filesIn,
  grade,
  graded,
  runScript,
  UNPRIVILEGED,
  useFolders,
} from '../support/commands.js';
import { readCsv } from '../support/stack.js';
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
  expect(stderr).toContain('Left "a.zip/1.ans": it is in an archive. Unpack');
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

test.each([
  ['by name', 'a.in', { 'a.in': FOUR, 'a.txt': NINE, 'a.out': '9\n' }],
  ['by name, with its copy', 'a.in', { 'a.in': FOUR, 'a.txt': NINE, 'a.out': '9\n', 'a.ok': '9\n' }],
  ['through a link beside it', 'a.in', { 'a.in': FOUR, 'a.out': '9\n', 'b.in': NINE, 'b.out': { link: 'a.out' } }],
  [
    'through a link in another folder',
    'x',
    { 'x/a.in': FOUR, 'x/a.out': '9\n', 'y/b.in': NINE, 'y/b.out': { link: '../x/a.out' } },
  ],
  [
    'as its second copy',
    '.',
    { 'a.in': FOUR, 'a.out': '9\n', 'b.in': NINE, 'b.ans': '9\n', 'b.out': { link: 'a.out' } },
  ],
])('it leaves an answer that is right for a test that uses it %s, and names that test', async (_, path, files) => {
  const cwd = newFolder(files);
  const before = filesIn(cwd);
  expect(await grade(cwd, path, '--update')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^Left "a.out": another test uses it too. That test is "(a.txt|(y.)?b.in)"\.\n$/),
  });
  expect(filesIn(cwd)).toEqual(before);
});

test('it sees a link from anywhere in the git repository', async () => {
  const top = newFolder({
    ...{ '.git/HEAD': '', 'data/secret/g1/1.in': FOUR, 'data/secret/g1/1.ans': '9\n' },
    ...{ 'old/1.in': NINE, 'old/1.ans': { link: '../data/secret/g1/1.ans' } },
  });
  expect((await grade(join(top, 'data/secret/g1'), '.', '--update')).code).toBe(1);
  expect(filesIn(top)['data/secret/g1/1.ans']).toBe('9\n');
});

test('one run mends an answer and a link to it whose tests now differ', async () => {
  const cwd = newFolder({ '1.in': NINE, '1.ans': '4\n', '2.in': THREE, '2.ans': { link: '1.ans' } });
  expect(await grade(cwd, '.', '--update')).toMatchObject({
    code: 0,
    stderr:
      'Updated "1.ans" from 4 to 9.\nUpdated "2.ans" from 4 to 3. It was a link to "1.ans", and is now a file of its own.\n',
  });
});

const conflictOf = (ours, theirs) => `<<<<<<< HEAD\n${ours}=======\n${theirs}>>>>>>> other\n`;

test.each([
  ['.', '9\n'],
  ['1.in', ''],
  ['.', conflictOf('52\n', '8\n')],
])('given %s, it replaces and names both copies of the answer %j', async (path, old) => {
  const cwd = newFolder({ '1.in': FOUR, '1.ans': old, '1.out': old });
  const { code, stdout, stderr } = await grade(cwd, path, '--update', '--strict');
  expect(code).toBe(0);
  expect(stderr).toMatch(/^Updated "1.out" .*\nUpdated "1.ans" .*\n$/);
  expect(stdout).toMatch(/Updated 2 answer files\.\n$/);
  expect(filesIn(cwd)).toEqual({ '1.in': FOUR, '1.ans': '4\n', '1.out': '4\n' });
});

test.each([
  conflictOf('52\n', '8\n'),
  conflictOf('', '8\n'),
  conflictOf('52\n||||||| base\n7\n', '8\n').replaceAll('\n', '\r\n'),
])('the conflict %j is called one, and is replaced', async (conflict) => {
  const cwd = newFolder({ '1.in': FOUR, '1.ans': conflict });
  expect((await grade(cwd, '.')).stdout).toMatch(/git left a conflict[\s\S]*"grade --update"/);
  expect(await grade(cwd, '.', '--update')).toMatchObject({
    code: 0,
    stderr: 'Updated "1.ans" from a merge conflict to 4.\n',
  });
  expect(filesIn(cwd)['1.ans']).toBe('4\n');
});

test.each([conflictOf('52\n', 'ask Ann\n'), `${conflictOf('52\n', '8\n')}see the notes\n`, '52\n=======\n8\n'])(
  'the text %j is left',
  async (text) => {
    const cwd = newFolder({ '1.in': FOUR, '1.ans': text });
    expect((await grade(cwd, '.', '--update')).code).toBe(1);
    expect(filesIn(cwd)['1.ans']).toBe(text);
  },
);

test('a conflict in a test is called one too', async () => {
  const cwd = newFolder({ '1.in': `2 7\n${conflictOf('2 1\n', '2 2\n')}3 3\n1\n` });
  expect((await graded(cwd, '.')).results[0].error.message).toContain('git left a conflict');
});

test('the reports, the JSON and the last line say what was replaced', async () => {
  const files = { '1.in': FOUR, '1.ans': '9\n', '2.in': THREE, '3.in': NINE, '3.ans': '9\n' };
  const updatedWith = async (...flags) => {
    const cwd = newFolder(below('r/', files));
    return { ...(await grade(cwd, 'r', '--update', ...flags)), files: filesIn(cwd) };
  };
  const { stdout, stderr } = await updatedWith('--json');
  expect(JSON.parse(stdout).updated).toEqual([{ input: '1.in', key: '1.ans', before: '9', after: 4 }]);
  expect(stderr).toMatch(/\nWrote 1 answer file, and updated 1\.\n$/);
  expect((await updatedWith('--report', 'r.html')).files['r.html']).toMatch(
    /Updated answers \(1\)[\s\S]*<td>1\.in<\/td><td>1\.ans<\/td><td>9<\/td><td>4</,
  );
  expect(readCsv((await updatedWith('--report', 'r.csv')).files['r.csv'])).toMatchObject([
    {
      verdict: 'match',
      change: 'updated',
      answer_before: '9',
      verdict_before: 'mismatch',
      message: 'Updated "1.ans".',
    },
    { change: '' },
    { change: '' },
  ]);
});

test('--write calls a test solved, but does not warn that the answer it wrote is missing', async () => {
  const cwd = newFolder({ 'r/1.in': FOUR, 'r/1.ans': '4\n', 'r/2.in': NINE });
  const { code, stdout } = await grade(cwd, 'r', '--write', '--strict', '--report', 'r.html');
  expect(code).toBe(0);
  expect(stdout).toContain('2 tests: 1 match, 1 solved.');
  expect(stdout).not.toContain('Warning');
  expect(filesIn(cwd)['r.html']).toContain('Nothing needs attention');
});

test('--write warns of an answer that it could not write, once the others have theirs', async () => {
  const cwd = newFolder({ '1.in': FOUR, '2.in': NINE, '2.ans/notes.md': '' });
  expect(await graded(cwd, '.', '--write', '--strict')).toMatchObject({
    code: 1,
    warnings: [{ code: 'missing-answers', message: expect.stringContaining('1 test, "2.in"') }],
  });
});

test("it keeps the program's verdicts, and runs the program once", async () => {
  const cwd = newFolder({ 'r/1.in': FOUR, 'r/1.ans': '9\n' });
  const { results } = await graded(cwd, 'r', '--update', '--run', 'echo ran >> log; echo 4');
  expect(results).toMatchObject([{ verdict: 'match', run: { verdict: 'AC' } }]);
  expect(filesIn(cwd).log).toBe('ran\n');
});

test('when a file stops it, the table shows what was done until then', async () => {
  const cwd = newFolder({ '1.in': FOUR, '1.ans': '9\n', '2.in': FOUR, '2.ans': '9\n' });
  chmodSync(join(cwd, '2.ans'), 0o444);
  expect(await cli(['grade', '.', '--update'], { cwd, under: UNPRIVILEGED })).toMatchObject({
    code: 2,
    stdout: expect.stringContaining('1 match, 1 mismatch. Updated 1 answer file.'),
    stderr: 'Updated "1.ans" from 9 to 4.\n"./2.ans" may not be used by this user.\n',
  });
});

test('a mismatch in an archive gets advice that starts with unpacking it', async () => {
  const cwd = newFolder({ 'a.zip': zip({ '1.in': FOUR, '1.ans': '5' }) });
  const { stdout } = await grade(cwd, 'a.zip', '--report', 'r.html');
  for (const text of [stdout, filesIn(cwd)['r.html']]) {
    expect(text).toContain('unpack the archive');
    expect(text).not.toContain('replaces its expected answer');
  }
});

test.runIf(process.getuid?.() === 0).each([
  ['root keeps its owner and group', [], 1234],
  ['a colleague keeps its group', ['setpriv', '--groups=5678', '--bounding-set=-chown'], 0],
])('a file that is replaced by %s', async (_, under, uid) => {
  const cwd = newFolder({ '1.in': FOUR, '1.ans': '9\n' });
  chownSync(join(cwd, '1.ans'), 1234, 5678);
  chmodSync(join(cwd, '1.ans'), 0o660);
  expect((await cli(['grade', '.', '--update'], { cwd, under })).code).toBe(0);
  expect(lstatSync(join(cwd, '1.ans'))).toMatchObject({ uid, gid: 5678, mode: 0o100660 });
});

test.each([
  ['in/1.txt', 'out/1.txt'],
  ['in/07', 'out/07'],
])('the empty answer of %s is replaced, though by itself %s looks like a test', async (test, answer) => {
  const cwd = newFolder({ [test]: FOUR, [answer]: '' });
  expect((await grade(cwd, '.', '--update')).code).toBe(0);
  expect(filesIn(cwd)[answer]).toBe('4\n');
});

test('--update is not advised for an answer with text above it, which it would leave', async () => {
  const { code, stdout } = await grade(newFolder({ '1.in': FOUR, '1.ans': 'Answer\n9\n' }), '.');
  expect(code).toBe(1);
  expect(stdout).not.toContain('--update');
});

test('a copy that is a link is still replaced before the original, so that an interrupted run can be finished', async () => {
  const cwd = newFolder({ 't/1.in': FOUR, 't/1.ans': '9\n', 't/1.out': { link: '../nine' }, nine: '9\n' });
  expect((await grade(cwd, 't', '--update')).stderr).toMatch(/^Updated "1\.out".*\nUpdated "1\.ans"/);
});
