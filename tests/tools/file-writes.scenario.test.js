/** What commands write on disk: whole or not at all, changing no verdict, and naming what they replace. */
import { chmodSync, lstatSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cli, diskOf, filesIn, UNPRIVILEGED, useFolders } from '../support/commands.js';
import { ELEVEN, FOUR } from '../support/texts.js';

const newFolder = useFolders();

describe('on a full disk', () => {
  test.each([
    ['generate keeps the old zip', ['generate', 'old.zip', '--force'], 'old.zip'],
    ['grade --write leaves no empty answer', ['grade', '.', '--write'], '1.ans'],
    ['--report keeps the old report', ['grade', '.', '--report', 'old.html'], 'old.html'],
    ['--diagram keeps the old page', ['solve', '1.in', '--diagram', 'old.html'], 'old.html'],
  ])('%s, and the error names the file', async (_, args, name) => {
    const files = { '1.in': FOUR, 'old.html': 'mine', ...(name === 'old.zip' && { 'old.zip': 'mine' }) };
    const cwd = newFolder(files);
    const { code, stderr } = await cli(args, { cwd, under: diskOf(0) });
    expect(code).toBe(2);
    expect(stderr).toBe(`"${name}" is over the limit on the size of a file.\n`);
    expect(filesIn(cwd)).toEqual(files);
  });

  test('generate leaves only whole tests, and so can be run again', async () => {
    const cwd = newFolder();
    expect((await cli(['generate', '.'], { cwd, under: diskOf(200) })).code).toBe(2);
    expect((await cli(['generate', '.'], { cwd })).code).toBe(0);
    expect(readdirSync(cwd)).toHaveLength(254);
  });
});

test('generate --force replaces a link rather than what it leads to, and names it', async () => {
  const cwd = newFolder({ outside: 'mine', 'suite/001-sample-1.in': { link: '../outside' } });
  const { stderr } = await cli(['generate', 'suite', '--force'], { cwd });
  expect(stderr).toBe('Replaced 1 file:\n    suite/001-sample-1.in\n');
  expect(filesIn(cwd)).toMatchObject({ outside: 'mine', 'suite/001-sample-1.in': ELEVEN });
});

test('generate writes nothing through a link to a folder outside its own', async () => {
  const cwd = newFolder({ 'outside/001-sample-1.in': 'mine', 'p/data/sample': { link: '../../outside' } });
  const { code, stderr } = await cli(['generate', 'p', '--format', 'kattis', '--force'], { cwd });
  expect(code).toBe(2);
  expect(stderr).toContain('A link takes "p/data/sample/001-sample-1.in" out of "p"');
  expect(filesIn(join(cwd, 'outside'))).toEqual({ '001-sample-1.in': 'mine' });
});

const GENERATE = ['generate', '.', '--force'];
const SAVE = ['judge', '--run', 'echo x', '1.in', '--save', '.'];

test.each([
  ['generate, for its own test', GENERATE, { '001-sample-1.in': ELEVEN, '001-sample-1.out': '12\n' }],
  ['generate, for a test of another ending', GENERATE, { '001-sample-1.dat': ELEVEN, '001-sample-1.out': '12\n' }],
  ['judge --save, by outranking', SAVE, { '1.in': FOUR, 'smallest.txt': ELEVEN, 'smallest.out': '11\n' }],
  ['judge --save, by replacing', SAVE, { '1.in': FOUR, 'smallest.txt': ELEVEN, 'smallest.ans': '11\n' }],
])('no verdict is changed by %s', async (_, args, files) => {
  const cwd = newFolder(files);
  expect((await cli(args, { cwd })).stderr).toContain('would change the verdict of a test that is there');
  expect(filesIn(cwd)).toEqual(files);
});

test('judge --save names the files that it replaces', async () => {
  const cwd = newFolder({ '1.in': FOUR, 'bug/smallest.in': 'mine' });
  const { stderr } = await cli(['judge', '--run', 'echo x', '1.in', '--save', 'bug'], { cwd });
  expect(stderr).toContain('Replaced 1 file:\n    bug/smallest.in\n');
  expect(stderr).not.toContain('Kept');
});

describe('judge --save keeps and names an earlier failure', () => {
  test('of a program that now passes', async () => {
    const cwd = newFolder({ '1.in': FOUR, 'bug/smallest.in': ELEVEN });
    const { stderr } = await cli(['judge', '--run', 'echo 4', '1.in', '--save', 'bug'], { cwd });
    expect(stderr).toContain('Kept 1 file that this run did not save:\n    bug/smallest.in\n');
    expect(filesIn(cwd)['bug/smallest.in']).toBe(ELEVEN);
  });

  test('of a program that now fails in another way', async () => {
    const programs = { 'class/a.js': 'console.log(4)', 'class/b.js': ')(' };
    const cwd = newFolder({ ...programs, '1.in': FOUR, 'bugs/b.js/smallest.in': ELEVEN });
    const { stderr } = await cli(['judge', 'class', '1.in', '--save', 'bugs'], { cwd });
    expect(stderr).toContain('Kept 1 file that this run did not save:\n    bugs/b.js/smallest.in\n');
    expect(filesIn(cwd)['bugs/b.js/compiler.txt']).toContain('SyntaxError');
  });
});

describe('a path that the user named', () => {
  test('may be a link, which is followed, to a file that keeps its permissions', async () => {
    const cwd = newFolder({ '1.in': FOUR, 'real.csv': 'old', 'r.csv': { link: 'real.csv' } });
    chmodSync(join(cwd, 'real.csv'), 0o600);
    await cli(['grade', '1.in', '--report', 'r.csv'], { cwd });
    expect(lstatSync(join(cwd, 'r.csv')).isSymbolicLink()).toBe(true);
    expect(filesIn(cwd)['real.csv']).toContain('1.in,solved,4');
    expect(statSync(join(cwd, 'real.csv')).mode & 0o777).toBe(0o600);
  });

  test('may be standard output, even where that is a file', async () => {
    const cwd = newFolder({ '1.in': FOUR });
    await cli(['grade', '1.in', '--report', '/dev/stdout'], { cwd, under: ['sh', '-c', '"$@" > log', 'sh'] });
    expect(filesIn(cwd).log).toMatch(/1 solved\.\n.*input,verdict[\s\S]*1\.in,solved,4/);
  });

  test('is not replaced if it is read-only', async () => {
    const cwd = newFolder({ '1.in': FOUR, 'r.csv': 'old' });
    chmodSync(join(cwd, 'r.csv'), 0o444);
    const { code, stderr } = await cli(['grade', '1.in', '--report', 'r.csv'], { cwd, under: UNPRIVILEGED });
    expect(code).toBe(2);
    expect(stderr).toContain('"r.csv" may not be used by this user');
    expect(filesIn(cwd)['r.csv']).toBe('old');
  });
});

test.each([
  ['another test would take', { '1.in': FOUR, '1.txt': ELEVEN }, '1.ans'],
  ["would outrank another test's", { 'in/1.in': FOUR, out: { link: 'unmounted' } }, 'in/1.ans'],
  ["another test's link waits for", { '1.in': FOUR, '2.in': ELEVEN, '2.ans': { link: '1.ans' } }, '1.ans'],
])('grade --write saves no answer that %s', async (_, files, answer) => {
  const cwd = newFolder(files);
  expect((await cli(['grade', '.', '--write'], { cwd })).stderr).toContain(`"${answer}" could change a verdict`);
  expect(filesIn(cwd)[answer]).toBeUndefined();
});

describe('what cannot be examined is a warning in grade, which fails --strict', () => {
  const skippedIn = async (cwd, path) => {
    const { code, stdout } = await cli(['grade', path, '--strict', '--json'], { cwd, under: UNPRIVILEGED });
    expect(code).toBe(1);
    return JSON.parse(stdout).skipped;
  };

  test('a broken link', async () => {
    const cwd = newFolder({ '1.in': FOUR, more: { link: 'unmounted' } });
    expect(await skippedIn(cwd, '.')).toEqual([{ name: 'more', reason: 'unreadable' }]);
  });

  test('a broken link in place of the folder of answers beside the batch', async () => {
    const cwd = newFolder({ 'in/1.in': FOUR, out: { link: 'unmounted' } });
    expect(await skippedIn(cwd, 'in')).toEqual([{ name: 'out', reason: 'unreadable' }]);
  });

  test.each(['.', 'in'])('a folder that cannot be read, when %s is graded', async (path) => {
    const cwd = newFolder({ 'in/1.in': FOUR, 'out/1.out': '5' });
    chmodSync(join(cwd, 'out'), 0);
    const skipped = await skippedIn(cwd, path).finally(() => chmodSync(join(cwd, 'out'), 0o755));
    expect(skipped).toEqual([{ name: 'out/', reason: 'unreadable' }]);
  });
});
