/** What push says and does when a round is pushed again, or another round has its name. */
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { zip } from '../../support/archives.js';
import { cli, filesIn, jsonOf, useFolders } from '../../support/commands.js';
import { useStack } from '../../support/stack.js';
import { ELEVEN, FOUR, NINE } from '../../support/texts.js';

const stack = useStack();
const newFolder = useFolders();

const LIFE = ['push round-1 --out round-1', 'edit', 'grade round-1 --update', 'push round-1', 'remove round-1 --yes'];

test('a round with no answers gets them, is edited, and is removed', async () => {
  const cwd = newFolder({ 'round-1/1.in': FOUR, 'round-1/2.in': NINE });
  const outputs = [];
  for (const line of LIFE) {
    if (line === 'edit') {
      writeFileSync(join(cwd, 'round-1/1.in'), ELEVEN);
      continue;
    }
    const args = line.split(' ');
    const { code, stdout, stderr } = await (args[0] === 'grade' ? cli : stack.cli)(args, { cwd });
    expect(code, `${line}\n${stderr}`).toBe(0);
    outputs.push(stdout + stderr);
    await stack.cloud.idle();
  }
  expect(outputs).toEqual([
    expect.stringContaining('2 tests: 2 solved'),
    expect.stringMatching(/1\.ans.*\b4\b.*\b11\b/),
    expect.stringMatching(/2 tests: 2 match[\s\S]*1\.in: from 4 to 11/),
    expect.stringContaining('Removed 8 files'),
  ]);
  expect(filesIn(join(cwd, 'round-1'))).toEqual({ '1.in': ELEVEN, '1.ans': '11\n', '2.in': NINE, '2.ans': '9\n' });
  expect(await stack.input.list('')).toEqual([]);
  expect(await stack.outputKeys('')).toEqual([expect.stringMatching(/^changes\//)]);
});

test('a second round with the same folder name is told of the first, and nothing is deleted', async () => {
  const first = {
    'a/tests/1.in': FOUR,
    'a/tests/2.in': FOUR,
    'a/tests/2.ans': '4',
    'a/tests/in3.txt': FOUR,
    'a/tests/ans3.txt': '4',
  };
  const cwd = newFolder({ ...first, 'b/tests/1.in': NINE, 'out/notes.md': '' });
  expect((await stack.cli(['push', 'a/tests', '--out', 'out'], { cwd })).stderr).not.toMatch(/--prefix|also has/);
  for (const flag of ['--dry-run', '--out=out']) {
    const { code, stderr } = await stack.cli(['push', 'b/tests', flag], { cwd });
    expect(code).toBe(0);
    expect(stderr).toContain('giving each a --prefix');
    expect(stderr).toMatch(/"tests\/" also has 2 tests not on disk.*\n {4}tests\/2\.in\n {4}tests\/in3\.txt\n/);
  }
  const again = await stack.cli(['push', 'b/tests', '--out', 'out', '--json'], { cwd });
  expect(jsonOf(again).notOnDisk).toEqual(['tests/2.in', 'tests/in3.txt']);
  expect(again.stderr).toContain('2 answers with no test in this batch:\n    out/2.ans\n    out/in3.txt.ans\n');
  expect(again.stderr).not.toContain('--prefix');
  expect(Object.keys(filesIn(join(cwd, 'out')))).toHaveLength(4);
  expect(await stack.input.list('tests/')).toHaveLength(5);
  expect((await stack.cli(['push', 'a/tests', '--prefix', 'tests'], { cwd })).stderr).not.toContain('--prefix');
});

test('a corrected archive, or one edit among several tests, is not taken for another round', async () => {
  const cwd = newFolder({ 'round-2.zip': zip({ '1.in': FOUR }), 'edited/1.in': FOUR, 'edited/2.in': FOUR });
  for (const [path, file, content] of [
    ['round-2.zip', 'round-2.zip', zip({ '1.in': NINE })],
    ['edited', 'edited/1.in', NINE],
  ]) {
    await stack.cli(['push', path], { cwd });
    writeFileSync(join(cwd, file), content);
    const { stderr } = await stack.cli(['push', path], { cwd });
    expect(stderr).toContain('from 4 to 9');
    expect(stderr).not.toContain('--prefix');
  }
});

test('--delete says that the answers of the tests that it deleted are still there', async () => {
  await stack.upload({ 'fewer/1.in': FOUR, 'fewer/2.in': NINE });
  const { stderr } = await stack.cli(['push', 'fewer', '--delete'], { cwd: newFolder({ 'fewer/1.in': FOUR }) });
  expect(stderr).toContain('has been deleted:\n    answers/fewer/2.ans\nTo remove them, run "remove --orphans".');
});

test("an archive's answers are said to be where they are, and those of its former tests are named", async () => {
  const cwd = newFolder({ 'r4.zip': zip({ 'tests/1.in': FOUR, 'tests/2.in': NINE }), 'other/9.ans': '1' });
  const push = async () => (await stack.cli(['push', 'r4.zip', '--out', '.'], { cwd })).stderr;
  expect(await push()).toBe('Saved 2 answers in "r4.zip.answers/tests".\n');
  writeFileSync(join(cwd, 'r4.zip'), zip({ 'tests/1.in': FOUR }));
  expect(await push()).toContain('1 answer with no test in this batch:\n    r4.zip.answers/tests/2.ans\n');
  rmSync(join(cwd, 'r4.zip.answers/tests/2.ans'));
  expect(await push()).not.toContain('no test in this batch');
});

test('--ext names the answers on disk, and none in the bucket', async () => {
  const cwd = newFolder({ 'e/1.in': FOUR });
  expect((await stack.cli(['push', 'e', '--ext', 'out'], { cwd })).code).toBe(2);
  expect((await stack.cli(['push', 'e', '--out', 'e', '--ext', '.out'], { cwd })).code).toBe(0);
  expect((await stack.cli(['status', 'e/', '--out', 'got', '--ext', 'out'], { cwd })).code).toBe(0);
  expect(filesIn(cwd)).toEqual({ 'e/1.in': FOUR, 'e/1.out': '4\n', 'got/1.out': '4\n' });
  expect(await stack.outputKeys('answers/e/')).toEqual(['answers/e/1.ans']);
});

test.each([
  ['clean', { '1.in': FOUR, '1.ans': '4' }, 0],
  ['crlf', { '1.in': FOUR.replaceAll('\n', '\r\n') }, 1],
  ['stray', { '1.in': FOUR, '2.ans': '4' }, 1],
  ['titled', { '1.in': FOUR, '1.ans': 'Answer\n4\n' }, 1],
  ['packed', { 'a.zip': zip({ '1.in': FOUR, '2.ans': '4' }) }, 1],
])('push --strict of the %s batch exits as grade --strict does', async (name, files, code) => {
  const cwd = newFolder(files);
  expect((await cli(['grade', '.', '--strict'], { cwd })).code).toBe(code);
  expect((await stack.cli(['push', '.', '--prefix', name], { cwd })).code).toBe(0);
  expect((await stack.cli(['push', '.', '--prefix', name, '--strict'], { cwd })).code).toBe(code);
});
