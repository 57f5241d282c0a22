import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { suite } from '../../lib/core/suite/suite.ts';
import { zip } from '../support/archives.js';
import { cli, filesIn, useFolders } from '../support/commands.js';
import { ELEVEN, FOUR } from '../support/texts.js';
import { MINE } from './own-tests.js';

const newFolder = useFolders();

describe('generate --tests', () => {
  test('writes them in the contest format, with every other test of the suite', async () => {
    const cwd = newFolder(MINE);
    expect((await cli(['generate', 'out', '--tests', 'mine'], { cwd })).code).toBe(0);
    const names = readdirSync(join(cwd, 'out')).filter((name) => name.endsWith('.in'));
    const added = suite(1)
      .filter(({ name }) => !name.includes('sample'))
      .map(({ name }) => `suite-${name}.in`);
    expect(new Set(names)).toEqual(new Set(['own-001-Gro-e-2.in', 'own-002-samples-1.in', ...added]));
    expect(filesIn(cwd)).toMatchObject({
      ...MINE,
      'out/own-002-samples-1.in': ELEVEN,
      'out/own-001-Gro-e-2.ans': '3\n',
    });
    const { stdout } = await cli(['grade', 'out', '--coverage', '--strict', '--json'], { cwd });
    expect(JSON.parse(stdout)).toMatchObject({ counts: { match: names.length }, coverage: { gaps: [] } });
  });

  test('says when a zip has more tests than our own commands take', async () => {
    const tests = Array.from({ length: 9900 }, (_, i) => [`${i}.in`, FOUR]);
    const cwd = newFolder({ 'mine.zip': zip(Object.fromEntries(tests)) });
    const outcome = await cli(['generate', 'out.zip', '--tests', 'mine.zip'], { cwd });
    expect(outcome).toMatchObject({ code: 0, stderr: expect.stringContaining('archive of over 10,000 tests') });
  });

  test('lists each test once in a DMOJ package, which has no empty batch', async () => {
    const cwd = newFolder({ '1.in': FOUR });
    const { stderr } = await cli(['generate', 'road', '--tests', '1.in', '--format', 'dmoj'], { cwd });
    const files = filesIn(join(cwd, 'road'));
    const [batch, ...others] = parse(files['init.yml']).test_cases;
    expect(others).toEqual([]);
    expect(batch.batched.flatMap(Object.values).sort()).toEqual(
      Object.keys(files)
        .filter((name) => /\.(in|out)$/.test(name))
        .sort(),
    );
    expect(stderr).toContain('The package has no samples');
  });

  test.each(['mine', 'link/more.zip'])('does not write %s, which is in the batch', async (out) => {
    const cwd = newFolder({ ...MINE, link: { link: 'mine' } });
    const outcome = await cli(['generate', out, '--tests', 'mine', '--force'], { cwd });
    expect(outcome).toMatchObject({ code: 2, stderr: expect.stringContaining('would change "mine"') });
    expect(readdirSync(join(cwd, 'mine'))).toHaveLength(2);
  });

  test.each([
    ['a linked folder', 'extra', 'mine', { 'extra/9.txt': FOUR, 'mine/more': { link: '../extra' } }],
    ['the folder of its answers', 'io/out', 'io/in', { 'io/in/1.txt': FOUR, 'io/out/1.txt': '4' }],
  ])('does not add to the batch by way of %s', async (_, out, batch, files) => {
    const cwd = newFolder({ ...MINE, ...files });
    const outcome = await cli(['generate', out, '--tests', batch], { cwd });
    expect(outcome).toMatchObject({ code: 2, stderr: expect.stringContaining(`would change "${batch}"`) });
    expect(readdirSync(join(cwd, out))).toHaveLength(1);
  });

  test('does not leave the tests of an earlier run among the new ones', async () => {
    const cwd = newFolder(MINE);
    const generate = () => cli(['generate', 'out', '--tests', 'mine', '--format', 'kattis', '--force'], { cwd });
    expect([(await generate()).code, (await generate()).code]).toEqual([0, 0]);
    const before = readdirSync(join(cwd, 'out'), { recursive: true });
    rmSync(join(cwd, 'mine/samples'), { recursive: true });
    expect(await generate()).toMatchObject({ code: 2, stderr: expect.stringContaining('own-002-samples-1.in') });
    expect(readdirSync(join(cwd, 'out'), { recursive: true })).toEqual(before);
  });

  test('publishes no test of a secret folder that is given by itself', async () => {
    const cwd = newFolder({ 'secret/example.in': FOUR });
    const { stderr } = await cli(['generate', 'out', '--tests', 'secret', '--format', 'dmoj'], { cwd });
    expect(stderr).toContain('The package has no samples');
  });

  test('publishes only tests that are named as samples, and says which', async () => {
    const samples = ['data/sample/1.in', 'data/01-example.in'];
    const others = ['data/secret/1.in', 'data/secret/sample-like.in', 'data/counter-example.in', 'sample/big/1.in'];
    const archive = zip(Object.fromEntries([...samples, ...others].map((name) => [name, FOUR])));
    const cwd = newFolder({ 'example-round.zip': archive });
    const { stdout } = await cli(['generate', 'out', '--tests', 'example-round.zip', '--format', 'kattis'], { cwd });
    const published = readdirSync(join(cwd, 'out/data/sample')).filter((name) => /^own-.*\.in$/.test(name));
    expect(published).toEqual([expect.stringMatching(/01-example\.in$/), expect.stringMatching(/data-sample-1\.in$/)]);
    for (const name of published) expect(stdout).toContain(name.slice(0, -'.in'.length));
  });
});
