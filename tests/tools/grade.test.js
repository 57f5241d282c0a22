import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { ROOT } from '../../scripts/bundle.ts';
import { tarGz, zip } from '../support/archives.js';
import { cli, filesIn, grade, graded, useFolders } from '../support/commands.js';
import { readCsv } from '../support/stack.js';
import { ELEVEN, FOUR, NINE, THREE } from '../support/texts.js';

const newFolder = useFolders();
const verdicts = ({ results }) => Object.fromEntries(results.map(({ input, verdict }) => [input, verdict]));

const SCHEMES = {
  '1.in.gz': gzipSync(ELEVEN),
  '1.OUT': '11\r\n',
  'tests/01': THREE,
  'tests/01.a': '3',
  'in/a.txt': FOUR,
  'out/a.txt': '4',
  'input/input00.txt': NINE,
  'output/output00.txt': '9',
  'test_in/deep/b': FOUR,
  'test_out/deep/b': '4',
  'I.1': NINE,
  'O.1': '9',
  '.DS_Store': '',
  'main.cpp': '',
};

test('a folder, a zip and a tar.gz in every naming scheme are graded alike', async () => {
  const archives = newFolder({ 'a.zip': zip(SCHEMES), 'b.tgz': await tarGz(SCHEMES) });
  for (const path of [newFolder(SCHEMES), 'a.zip', 'b.tgz']) {
    expect(await graded(archives, path)).toMatchObject({ code: 0, counts: { tests: 6, match: 6, skipped: 2 } });
  }
  expect((await graded(archives, '.')).counts).toMatchObject({ match: 12, skipped: 4 });
});

test.each([
  ['.', 'in', 'in/a.txt'],
  ['.', 'in/a.txt', 'in/a.txt'],
  ['in', '.', 'in/a.txt'],
  ['input', 'input00.txt', 'input/input00.txt'],
  ['.', 'input/', 'input/input00.txt'],
  ['.', 'test_in', 'test_in/deep/b'],
  ['test_in/deep', '.', 'test_in/deep/b'],
  ['test_in', 'deep/b', 'test_in/deep/b'],
])('from %s, grading %s finds the expected answer in the folder beside', async (from, path, name) => {
  expect(verdicts(await graded(join(newFolder(SCHEMES), from), path))).toEqual({ [name]: 'match' });
});

test('an answer beside the batch that none of its tests takes is named', async () => {
  const cwd = newFolder({ 'in/1.in': FOUR, 'out/01.out': '5', '2.in': FOUR, '2.ans': '4', '2.out': '5' });
  expect((await graded(cwd, 'in')).skipped).toEqual([{ name: 'out/01.out', reason: 'answer-without-test' }]);
  expect((await graded(cwd, '2.in')).skipped).toEqual([{ name: '2.out', reason: 'answer-without-test' }]);
});

test('a broken link spoils only its own test', async () => {
  const cwd = newFolder({ '1.in': ELEVEN, '2.in': THREE });
  for (const name of ['2.ans', '3.in', '4.zip']) symlinkSync('nowhere', join(cwd, name));
  expect((await graded(cwd, '.')).results).toMatchObject([
    { verdict: 'solved' },
    { verdict: 'mismatch', expected: { problem: expect.stringContaining('a link') } },
    { input: '3.in', error: { code: 'broken-link' } },
    { input: '4.zip', error: { code: 'broken-link' } },
  ]);
});

test('the table says what is wrong with each test, in plain text', async () => {
  const cwd = newFolder({
    '1.in': ELEVEN.replaceAll('\n', '\r\n'),
    '2.in': THREE,
    '2.ans': '4\n',
    '3\x1b[2J.in': '2 1\n',
    'notes.md': '',
  });
  expect(await grade(cwd, '.')).toEqual({
    code: 1,
    stderr: '',
    stdout: `VERDICT   ANSWER  EXPECTED  TEST
solved        11            1.in (line-endings)
mismatch       3         4  2.in
invalid                     3\\u{1b}[2J.in
    Line 1, column 3: found "1", but expected t, the length of the cycle (2 to 1,000,000,000).

Warning line-endings, in 1 test: Lines end in CRLF or CR. End them with LF alone.
Warning missing-answers: There is no expected answer for 1 test, "1.in", though other tests of the batch have one. Check that none is missing or misnamed.
If a test was changed on purpose, "grade --update" replaces its expected answer.
3 tests: 1 solved, 1 mismatch, 1 invalid. Skipped 1 file.
`,
  });
  expect(await graded(cwd, '1.in', '--strict')).toMatchObject({ code: 1, counts: { tests: 1, invalid: 1 } });
  expect(verdicts(await graded(cwd, '2.in'))).toEqual({ '2.in': 'mismatch' });
});

test('links are followed but not round a loop, and a name need not be UTF-8', async () => {
  const cwd = newFolder({ 'a/1.in': ELEVEN });
  symlinkSync('a/1.in', join(cwd, '2.in'));
  symlinkSync('..', join(cwd, 'a/up'));
  symlinkSync('nowhere', join(cwd, 'broken.md'));
  writeFileSync(Buffer.concat([Buffer.from(`${cwd}/caf`), Buffer.of(0x82), Buffer.from('s.in')]), THREE);
  expect(verdicts(await graded(cwd, '.'))).toEqual({ '2.in': 'solved', 'a/1.in': 'solved', 'cafés.in': 'solved' });
});

test('a folder with no test says what it saw, and a broken archive is invalid', async () => {
  const seen = expect.stringMatching(/"1\.bin".*X\.in/);
  expect(await grade(newFolder({ '1.bin': ELEVEN }), '.')).toMatchObject({ code: 2, stderr: seen });
  expect(await graded(newFolder({ 'a.zip': 'PK' }), 'a.zip')).toMatchObject({ code: 1, counts: { invalid: 1 } });
});

test('--write saves the missing answers and overwrites nothing', async () => {
  const files = { '1.in': ELEVEN, '2.in': THREE, '2.ans': 'wrong', '3.in': FOUR, '3.out': '4', 'in/a.txt': NINE };
  const cwd = newFolder({ ...files, 'bad.in': '' });
  expect((await grade(cwd, '.', '--write')).stderr).toBe('Wrote 2 answer files.\n');
  expect(filesIn(cwd)).toEqual({ ...files, 'bad.in': '', '1.ans': '11\n', 'out/a.txt': '9\n' });
  const archive = newFolder({ 'a.zip': zip(files) });
  expect(await grade(archive, 'a.zip', '--write')).toMatchObject({ code: 2, stderr: expect.stringMatching(/Unpack/) });
  expect((await grade(archive, '.', '--write')).stderr).toMatch(/Wrote 0 .* 2 answers not saved/);
});

test('--write never writes beside an answer that is there under another name', async () => {
  const files = { 'in/a.in': FOUR, 'out/a.out': '5', '2.in': FOUR, '02.out': '5', 'road.in': FOUR, 'road.res': '5' };
  const cwd = newFolder({ ...files, '20.in': FOUR });
  expect((await grade(cwd, '.', '--write')).stderr).toMatch(/^Wrote 1 .* 2 answers not saved, since "02.out" may be/);
  expect(filesIn(cwd)).toEqual({ ...files, '20.in': FOUR, '20.ans': '4\n' });
});

test('suspicious files are named with what to do, in natural order, and fail --strict alone', async () => {
  const strays = { '20.out': '1', '3.out': '1', 'case.bin': FOUR, 'more.7z': '' };
  const cwd = newFolder({ '10.in': FOUR, '2.in': FOUR, '1.in': FOUR, ...strays });
  const { code, stdout } = await grade(cwd, '.');
  expect(code).toBe(0);
  expect(stdout.match(/\S+\.\w+$/gm)).toEqual(['1.in', '2.in', '10.in', '3.out', '20.out', 'case.bin', 'more.7z']);
  expect(stdout).toMatch(/Name it after its test[\s\S]*End its name in \.in[\s\S]*Unpack it/);
  expect((await grade(cwd, '.', '--strict')).code).toBe(1);
});

test('a file given by itself is a test under any name, and an archive that we cannot open is invalid', async () => {
  const cwd = newFolder({ 'case.bin': FOUR, 'case.bin.ans': '5', 'notes.txt': 'Prose.', 'a.rar': '' });
  expect(verdicts(await graded(cwd, 'case.bin'))).toEqual({ 'case.bin': 'mismatch' });
  expect(verdicts(await graded(cwd, 'notes.txt'))).toEqual({ 'notes.txt': 'invalid' });
  expect((await graded(cwd, 'a.rar')).results).toMatchObject([{ error: { code: 'unsupported-archive' } }]);
});

test("a Kattis package's bad files are skipped from its data folder too", async () => {
  const cwd = newFolder({ 'data/secret/1.in': FOUR, 'data/invalid_input/1.in': '' });
  expect(await graded(cwd, 'data')).toMatchObject({ code: 0, skipped: [{ reason: 'bad-on-purpose' }] });
});

test("--report writes the regrade's page or table", async () => {
  const cwd = newFolder({ '=1+1.in': ELEVEN, '=1+1.ans': '12' });
  for (const file of ['r.csv', 'new/r.html']) await grade(cwd, '.', '--report', file);
  const files = filesIn(cwd);
  expect(readCsv(files['r.csv'])).toMatchObject([{ input: "'=1+1.in", verdict: 'mismatch', expected: '12' }]);
  expect(files['new/r.html']).toContain('1 test did not match');
});

test.runIf(process.platform === 'linux')('a terminal gets a bar and colour, but no colour under NO_COLOR', async () => {
  const cwd = newFolder({ '1.in': ELEVEN, '1.ans': '11' });
  const onTerminal = async (NO_COLOR) => {
    const command = `"${process.execPath}" "${ROOT}dist/cli.js" grade .`;
    const env = { PATH: process.env.PATH, TERM: 'xterm', ...(NO_COLOR && { NO_COLOR }) };
    await once(spawn('script', ['-qc', command, 'screen'], { cwd, env, stdio: 'ignore' }), 'exit');
    return filesIn(cwd).screen;
  };
  expect(await onTerminal()).toMatch(/Grading \[[\s\S]*\[32mmatch/);
  expect(await onTerminal('1')).not.toMatch(/\[\d+m/);
});

test.runIf(process.platform === 'linux')('a terminal gets whole words, and only the rows that matter', async () => {
  const pairs = Array.from({ length: 30 }, (_, i) => [
    [`${i}.in`, ELEVEN],
    [`${i}.ans`, '11'],
  ]);
  const cwd = newFolder({ ...Object.fromEntries(pairs.flat()), '7.ans': '12', '8.ans': '13', 'lo\nst.ans': '1' });
  const command = `stty cols 60; "${process.execPath}" "${ROOT}dist/cli.js" grade . >/dev/tty 2>/dev/null`;
  const screen = join(newFolder(), 'screen');
  const env = { PATH: process.env.PATH, TERM: 'xterm', NO_COLOR: '1' };
  await once(spawn('script', ['-qc', command, screen], { cwd, env, stdio: 'ignore' }), 'exit');
  const lines = readFileSync(screen, 'utf8').split('\r\n').slice(1, -1);
  const piped = (await cli(['grade', '.'], { cwd })).stdout.split('\n');

  expect(lines.filter((line) => line.length > 60)).toEqual([]);
  expect(piped.filter((line) => line.length > 60)).not.toEqual([]);
  expect(lines.join('\n').match(/\d+\.in$/gm)).toEqual(['7.in', '8.in']);
  expect(lines.join(' ')).toContain('Not shown: 28 matching tests.');
  expect(piped.filter((line) => line.startsWith('match '))).toHaveLength(28);
  expect(piped).toContain('    lo\\nst.ans');
});
