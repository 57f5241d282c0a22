import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import yauzl from 'yauzl';
import { cli, filesIn, useFolders } from '../support/commands.js';

const newFolder = useFolders();

/** Of the files that release 0.1.0 wrote for seed 7, one after another by name. */
const RELEASED = 'a72eb775d1181037d81cd080b9a22f50284825fe38cc9755180d54f1dd20ec95';

function digestOf(files, isTest) {
  const byName = (path) =>
    path
      .split('/')
      .at(-1)
      .replace(/\.out$/, '.ans');
  const paths = Object.keys(files).filter((path) => isTest.test(path));
  paths.sort((a, b) => (byName(a) < byName(b) ? -1 : 1));
  return paths.reduce((hash, path) => hash.update(files[path]), createHash('sha256')).digest('hex');
}

test('a seed gives the tests that it always has, and replaces nothing else unless forced', async () => {
  const cwd = newFolder({ 'a/001-sample-1.in': 'mine' });
  const generate = (...args) => cli(['generate', 'a', '--seed', '7', ...args], { cwd });
  expect(await generate()).toMatchObject({ code: 2, stderr: expect.stringContaining('--force') });
  expect(filesIn(cwd)).toEqual({ 'a/001-sample-1.in': 'mine' });
  expect((await generate('--force')).code).toBe(0);
  expect((await generate()).code).toBe(0);
  expect(digestOf(filesIn(cwd), /./)).toBe(RELEASED);
});

test("a Kattis zip has the same tests, with the limits and a statement, at the zip's top", async () => {
  const cwd = newFolder();
  expect(await cli(['generate', 'road.zip', '--format', 'kattis', '--seed', '7'], { cwd })).toMatchObject({
    code: 0,
    stderr: '',
  });
  const zip = await yauzl.openPromise(join(cwd, 'road.zip'));
  const files = {};
  for await (const entry of zip.eachEntry()) files[entry.fileName] = await text(await zip.openReadStreamPromise(entry));
  expect(digestOf(files, /^data\/(sample|secret)\//)).toBe(RELEASED);
  expect(Object.keys(files).filter((name) => name.startsWith('data/sample/'))).toHaveLength(4);
  expect(parse(files['problem.yaml'])).toMatchObject({ name: 'Late For Work', limits: { memory: 256 } });
  expect(files['domjudge-problem.ini']).toBe('timelimit = 3\n');
  expect(files['problem_statement/problem.en.tex']).toMatch(/^\\problemname\{Late For Work\}/);
});

test('a DMOJ package names each of the same tests once, with the samples for no points', async () => {
  const cwd = newFolder();
  expect((await cli(['generate', '.', '--format', 'dmoj', '--seed', '7'], { cwd })).stderr).toContain('3 s and 256 MB');
  const files = filesIn(cwd);
  expect(digestOf(files, /\.(in|out)$/)).toBe(RELEASED);
  const batches = parse(files['init.yml']).test_cases;
  expect(batches.map(({ points, batched }) => [points, batched.length])).toEqual([
    [0, 2],
    [100, 125],
  ]);
  const named = batches.flatMap(({ batched }) => batched.flatMap(Object.values));
  expect([...named, 'init.yml', 'statement.md'].sort()).toEqual(Object.keys(files).sort());
});
