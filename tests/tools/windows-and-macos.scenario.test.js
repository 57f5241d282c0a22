/**
 * What the disks and shells of Windows and macOS do, as far as Linux can play it. command.windows.test.js has the rest.
 */
import { linkSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cli, filesIn, useFolders } from '../support/commands.js';
import { useStack } from '../support/stack.js';
import { ELEVEN, FOUR, THREE } from '../support/texts.js';

const stack = useStack();
const newFolder = useFolders();
const keysUnder = async (prefix) => (await stack.input.list(prefix)).map(({ key }) => key);
const json = async (args, options) => JSON.parse((await stack.cli([...args, '--json'], options)).stdout);
const inputs = ({ results }) => results.map(({ input }) => input).sort();

describe('--out', () => {
  test('keeps the first of two answers that land in one file, names the second, and does so again', async () => {
    const cwd = newFolder({ 'one/a/1.in': ELEVEN, 'one/b/1.in': FOUR, 'one/c/1.in': THREE });
    mkdirSync(join(cwd, 'saved/a'), { recursive: true });
    symlinkSync('a', join(cwd, 'saved/b'));
    for (const command of ['push', 'status']) {
      const { code, stderr } = await stack.cli([command, 'one', '--out', 'saved'], { cwd });
      expect(stderr).toContain('Saved 2 answers');
      expect(stderr).toContain('The answer of "one/b/1.in" was not saved');
      expect(code).toBe(2);
      expect(filesIn(join(cwd, 'saved/a'))).toEqual({ '1.ans': '11\n' });
      expect(filesIn(join(cwd, 'saved/c'))).toEqual({ '1.ans': '3\n' });
    }
  });

  test('names the test whose answer file belongs to another', async () => {
    const cwd = newFolder({ 'shared/1.in': FOUR, 'shared/1.dat': THREE });
    const { code, stderr } = await stack.cli(['push', 'shared', '--out', 'saved'], { cwd });
    expect(stderr).toContain('The answer of "shared/1.dat" was not saved');
    expect(code).toBe(2);
    expect(filesIn(join(cwd, 'saved'))).toEqual({ '1.ans': '4\n' });
  });

  test('does not take two hard links for one file', async () => {
    const cwd = newFolder({ 'hard/1.in': FOUR, 'hard/2.in': FOUR, 'saved/1.ans': '4\n' });
    linkSync(join(cwd, 'saved/1.ans'), join(cwd, 'saved/2.ans'));
    const { code, stderr } = await stack.cli(['push', 'hard', '--out', 'saved'], { cwd });
    expect(stderr).toContain('Saved 2 answers');
    expect(code).toBe(0);
  });

  test('goes on past a name that the disk refuses', async () => {
    const long = `long/${'a'.repeat(300)}.in`;
    await stack.upload({ [long]: FOUR, 'long/b.in': THREE });
    const cwd = newFolder();
    const { code, stderr } = await stack.cli(['status', 'long/', '--out', '.'], { cwd });
    expect(stderr).toContain(`The answer of "${long}" was not saved: this disk cannot have`);
    expect(code).toBe(2);
    expect(filesIn(cwd)).toEqual({ 'b.ans': '3\n' });
  });
});

test.each([
  ['past 2^53', '2n ** 63n + BigInt(stats.ino) % 1000n'],
  ['all 0', '0n'],
])('folders are told apart where file ids are %s', async (name, id) => {
  const hook = `import fs from 'node:fs'; import { syncBuiltinESMExports } from 'node:module';
    const { statSync } = fs;
    fs.statSync = (path, options) => {
      const stats = statSync(path, options);
      if (stats) stats.ino = (options?.bigint ? BigInt : Number)(${id});
      return stats;
    };
    syncBuiltinESMExports();`;
  const cwd = newFolder({ 'hook.mjs': hook, 'r/1.in': FOUR, 'r/sub/2.in': THREE, 'r/sub/loop': { link: '..' } });
  const { stdout } = await cli(['grade', 'r', '--json'], { cwd, env: { NODE_OPTIONS: '--import ./hook.mjs' } });
  expect(inputs(JSON.parse(stdout)), name).toEqual(['1.in', 'sub/2.in']);
});

test('a backslash in a prefix is a slash, and a key that has one is still found', async () => {
  await stack.upload({ 'cup\\r1/old.in': THREE });
  await stack.cli(['push', '.', '--prefix', '.\\cup\\r1\\', '--delete'], { cwd: newFolder({ '1.in': FOUR }) });
  const both = ['cup/r1/1.in', 'cup\\r1/old.in'];
  expect(await keysUnder('cup')).toEqual(both);
  expect(inputs(await json(['status', '.\\cup\\r1']))).toEqual(both);
  expect((await json(['regrade', '.\\cup\\r1'])).counts.tests).toBe(2);
  expect(inputs(await json(['status', 'cup/']))).toEqual(['cup/r1/1.in']);
});

describe('the two Unicode spellings of a name', () => {
  const [mac, linux] = ['NFD', 'NFC'].map((form) => (name) => name.normalize(form));

  test('make one key, whichever system pushes', async () => {
    for (const spell of [mac, linux]) {
      const cwd = newFolder({ [spell('a-été/café.in')]: FOUR });
      expect((await stack.cli(['push', spell('a-été'), '--delete', '--out', 'saved'], { cwd })).code).toBe(0);
      expect(await keysUnder('a-')).toEqual([linux('a-été/café.in')]);
      expect(filesIn(join(cwd, 'saved'))).toEqual({ [linux('café.ans')]: '4\n' });
    }
  });

  test('keep the spelling of what is stored, for a test, its answer and its folder', async () => {
    await stack.upload({ [mac('b-été/café.in')]: THREE, [mac('b-été/gone.in')]: THREE });
    const files = { 'b-été/café.in': FOUR, 'b-été/café.ans': '4', 'b-été/1.in': FOUR };
    const cwd = newFolder(Object.fromEntries(Object.entries(files).map(([name, text]) => [linux(name), text])));
    const { counts, changes } = await json(['push', linux('b-été'), '--delete'], { cwd });
    expect(counts).toMatchObject({ tests: 2, match: 1 });
    expect(changes.deleted).toEqual([mac('b-été/gone.in')]);
    expect(await keysUnder('b-')).toEqual(Object.keys(files).map(mac).sort());
  });

  test('are both found by status and regrade', async () => {
    const keys = [mac('c-é/é.in'), `${linux('c-é')}/${mac('é.in')}`, linux('c-é/é.in')];
    for (const key of keys) await stack.upload({ [key]: FOUR });
    for (const spell of [mac, linux]) {
      expect(inputs(await json(['status', spell('c-é/é')]))).toEqual(keys.toSorted());
      expect((await json(['regrade', spell('c-é/é')])).counts.tests).toBe(3);
    }
  });

  test('pair a bad test with its answer, so that push does not wait for a result that never comes', async () => {
    const cwd = newFolder({ [linux('d/café.txt')]: 'prose', [mac('d/café.ans')]: '4' });
    const { results } = await json(['push', 'd'], { cwd });
    expect(results).toMatchObject([{ input: linux('d/café.txt'), verdict: 'invalid' }]);
  });

  test('stay two files where a folder has both', async () => {
    const cwd = newFolder({ [linux('e/é.in')]: FOUR, [mac('e/é.in')]: THREE });
    expect((await json(['push', 'e'], { cwd })).results.map(({ answer }) => answer).sort()).toEqual([3, 4]);
  });
});

test("under a Mac's limit on the stack, JavaScript's endless recursion is named", async () => {
  const cwd = newFolder({ 'deep.js': 'const down = (n) => down(n + 1) + 1; down(0);', '1.in': FOUR });
  const under = ['sh', '-c', 'ulimit -s 8192; ulimit -H -s 65532; exec "$@"', 'sh'];
  const { stdout } = await cli(['judge', 'deep.js', '1.in', '--json', '--time-limit', '60'], { cwd, under });
  expect(JSON.parse(stdout).failure.original.message).toMatch(/overflowed its stack.*Maximum call stack/);
});
