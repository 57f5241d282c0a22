/** The built command on Windows's Node, under Wine. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ROOT } from '../../scripts/bundle.ts';
import { filesIn, useFolders } from '../support/commands.js';
import { useStack } from '../support/stack.js';
import { ELEVEN, FOUR, THREE } from '../support/texts.js';
import { useWine } from './wine.js';

const windows = useWine();
const stack = useStack();
const newFolder = useFolders();
const local = () => ['--local', '--endpoint-url', stack.proxy.url];
const right = (extension) => readFileSync(join(ROOT, `tests/tools/judge/programs/right.${extension}`));

test('solve reads a file and standard input', async () => {
  const cwd = newFolder({ 'a b/1.in': ELEVEN });
  expect(await windows(['solve', '.\\a b\\1.in'], { cwd })).toEqual({ code: 0, stdout: '11\n', stderr: '' });
  expect(await windows(['solve'], { cwd, input: FOUR })).toMatchObject({ code: 0, stdout: '4\n' });
});

test('grade matches every test that generate writes', async () => {
  const cwd = newFolder();
  expect(await windows(['generate', 'round\\suite'], { cwd })).toMatchObject({ code: 0 });
  const { code, stdout } = await windows(['grade', '.\\round\\', '--json', '--report', 'r.csv'], { cwd });
  expect(JSON.parse(stdout).counts).toMatchObject({ tests: 127, match: 127 });
  expect(readFileSync(join(cwd, 'r.csv'), 'utf8')).toContain('suite/001-sample-1.in');
  expect(code).toBe(0);
});

test('push --out and status take paths as Windows completes them', async () => {
  const cwd = newFolder({ 'round/sub/1.in': ELEVEN });
  const pushed = await windows(['push', '.\\round\\', '--prefix', 'cup\\r1', '--out', 'saved', ...local()], { cwd });
  expect(pushed).toMatchObject({ code: 0 });
  expect(filesIn(join(cwd, 'saved'))).toEqual({ 'sub/1.ans': '11\n' });
  expect((await windows(['status', '.\\cup\\r1\\', ...local()], { cwd })).stdout).toContain('cup/r1/sub/1.in');
});

test('--out saves what it can of names that differ only in case, or that Windows refuses', async () => {
  const names = { 'A.in': ELEVEN, 'a.in': FOUR, 'con.in': FOUR, 'what?.in': FOUR, 'z.in': THREE };
  for (const [name, text] of Object.entries(names)) await stack.upload({ [`odd/${name}`]: text });
  const cwd = newFolder();
  const { code, stderr } = await windows(['status', 'odd/', '--out', '.', ...local()], { cwd });
  expect(filesIn(cwd)).toEqual({ 'A.ans': '11\n', 'z.ans': '3\n' });
  expect(stderr).toContain('Saved 2 answers');
  for (const name of ['a.in', 'con.in', 'what?.in']) expect(stderr).toContain(`"odd/${name}" was not saved`);
  expect(code).toBe(2);
});

describe('judge', () => {
  /** conda-forge's compiler for Windows is older than our standards, and a .bat stands before it as one does before kotlinc. */
  const COMPILER = {
    'my tools/cxx.bat': '@node "%~dp0cxx.js" %*\r\n',
    'my tools/cxx.js': `const words = process.argv.slice(2).filter((word) => !/^-(std|ffile-prefix)/.test(word));
      process.exit(require('child_process').spawnSync('g++', ['-std=gnu++14', ...words], { stdio: 'inherit' }).status);`,
  };
  async function judge(files, args, env) {
    const cwd = newFolder({ ...files, ...COMPILER, 'tests/1.in': FOUR });
    const words = ['judge', '--tests', 'tests', '--json', '--time-limit', '60', ...args];
    const { code, stdout, stderr } = await windows(words, { cwd, env: { CXX: 'my tools\\cxx.bat', ...env } });
    return { code, stderr, cwd, ...JSON.parse(stdout || '{}') };
  }
  const recursing = (depth) => `#include <cstdio>
    int down(int n) { volatile char room[200]; room[0] = 0; return n == ${depth} ? 4 : down(n + 1) + room[0]; }
    int main() { printf("%d\\n", down(0)); }`;

  test.each(['js', 'py'])('passes a right .%s program, and says what it could not measure', async (extension) => {
    const judged = await judge({ [`a.${extension}`]: right(extension) }, [`a.${extension}`, '--report', 'r.html']);
    expect(judged, judged.stderr).toMatchObject({ code: 0, verdict: 'AC', unmeasured: ['memory', 'processor-time'] });
    expect(readFileSync(join(judged.cwd, 'r.html'), 'utf8')).toMatch(/not measured/);
  });

  test('takes a PYTHON with a space in its path', async () => {
    const files = { 'a.py': right('py'), 'my tools/snake.bat': '@python %*\r\n' };
    expect(await judge(files, ['a.py'], { PYTHON: 'my tools\\snake.bat -O' })).toMatchObject({ verdict: 'AC' });
  });

  test('gives C++ a stack as large as the memory limit, whatever its name holds', async () => {
    const name = 'a&b (1).cpp';
    expect(await judge({ [name]: recursing(200_000) }, [name])).toMatchObject({ code: 0, verdict: 'AC' });
  });

  test.each([
    ['deep.js', 'const down = (n) => down(n + 1) + 1; down(0);', 'overflowed its stack'],
    ['deep.cpp', '#include <windows.h>\nint main() { ExitProcess(0xC00000FD); }', 'overflowed its stack'],
    ['null.cpp', 'int main() { *(volatile int *)8 = 1; }', 'crashed with an access violation (0xC0000005)'],
  ])('has words for the crash of %s', async (name, text, words) => {
    const { verdict, failure } = await judge({ [name]: text }, [name]);
    expect(verdict).toBe('RE');
    expect(failure.message).toContain(words);
  });

  test("tells a mistyped --run from a program's own failure", async () => {
    expect(await judge({}, ['--run', 'nodee a.js'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('"nodee" was not found'),
    });
    expect(await judge({ 'a.js': 'process.exit(1)' }, ['--run', 'node a.js'])).toMatchObject({
      code: 1,
      verdict: 'RE',
    });
    expect(await judge({}, ['--run', 'echo 4'])).toMatchObject({ code: 0, verdict: 'AC' });
  });

  test("ends an endless program, though Wine's taskkill fails", async () => {
    const judged = await judge({ 'a.js': 'for (;;);' }, ['a.js', '--time-limit', '1']);
    expect(judged).toMatchObject({ code: 1, verdict: 'TLE' });
    expect(readdirSync(judged.cwd)).toEqual(['a.js', 'my tools', 'tests']);
  });
});
