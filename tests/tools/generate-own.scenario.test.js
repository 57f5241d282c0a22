import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { cli, useFolders } from '../support/commands.js';
import { MINE } from './own-tests.js';

const newFolder = useFolders();

describe('generate --tests', () => {
  test.each([
    [{ 'mine/3.in': '2 7\n' }, /"3.in" is invalid/],
    [{ 'mine/samples/1.out': '12' }, /expected answer of "samples\/1.in" is wrong/],
    [{ 'mine/3.in': '1 7\n2 1\n\n' }, /the contest allows 2 to/],
  ])('writes nothing for a batch with %j', async (files, words) => {
    const cwd = newFolder({ ...MINE, ...files });
    const outcome = await cli(['generate', 'out', '--tests', 'mine'], { cwd });
    expect(outcome).toMatchObject({ code: 1, stderr: expect.stringMatching(words) });
    expect(readdirSync(cwd)).toEqual(['mine']);
  });
});

test.each([
  ['', /Give a path/],
  ['x.tar.gz', /Give a \.zip, or a folder/],
])('generate "%s" is refused', async (path, words) => {
  const cwd = newFolder();
  expect(await cli(['generate', path], { cwd })).toMatchObject({ code: 2, stderr: expect.stringMatching(words) });
  expect(readdirSync(cwd)).toEqual([]);
});
