import { expect, test } from 'vitest';
import { tarGz, zip } from '../support/archives.js';
import { cli, useFolders } from '../support/commands.js';
import { ELEVEN, FOUR } from '../support/texts.js';

const newFolder = useFolders();
const graded = async (path, cwd) => JSON.parse((await cli(['grade', path, '--json'], { cwd })).stdout);

const WHOLE = zip({ '1.in': ELEVEN });
const FIRST_PART = Buffer.concat([Buffer.from('PK\x07\x08'), WHOLE.subarray(0, 30)]);
const LAST_PART = Buffer.from(WHOLE.subarray(30));
LAST_PART.writeUInt16LE(1, LAST_PART.length - 18); // the number of its disk

test.each([
  ['a.zip', LAST_PART],
  ['a.z01', FIRST_PART],
  ['renamed.zip', FIRST_PART],
  ['a.zip.001', WHOLE.subarray(0, 30)],
])('%s is called one part of a split archive', async (name, bytes) => {
  const { results } = await graded(name, newFolder({ [name]: bytes }));
  expect(results[0].error.message).toMatch(/one part of a split archive.*zip -s 0/);
});

test('a folder that holds only the parts of a split archive gets the same advice', async () => {
  const { stderr } = await cli(['grade', '.'], { cwd: newFolder({ 'a.z01': FIRST_PART }) });
  expect(stderr).toMatch(/holds no test.*split archive.*zip -s 0/s);
});

test('a tar with links to folders inside linked folders has the tests that the same files have on disk', async () => {
  const links = { 'b/inner': '../a', c: 'b', 'a/back': '../b', 'd/all': '../c', 'a/self': '.' };
  const files = { 'a/1.in': ELEVEN, 'b/2.in': FOUR };
  const asLinks = (link) => Object.fromEntries(Object.entries(links).map(([name, target]) => [name, link(target)]));
  const onDisk = await graded('.', newFolder({ ...files, ...asLinks((link) => ({ link })) }));
  const archive = await tarGz({ ...files, ...asLinks((linkname) => ({ type: 'symlink', linkname })) });
  const packed = await graded('a.tgz', newFolder({ 'a.tgz': archive }));
  expect(onDisk.results.map(({ input }) => input)).toContain('d/all/inner/1.in');
  expect(packed.results.map(({ input }) => input)).toEqual(onDisk.results.map(({ input }) => `a.tgz/${input}`));
  expect(packed.skipped).toEqual([]);
});
