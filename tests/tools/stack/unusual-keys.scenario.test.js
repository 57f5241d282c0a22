/** Keys that other S3 clients make. */
import { PutObjectCommand } from '@aws-sdk/client-s3';
import { expect, test } from 'vitest';
import { filesIn, useFolders } from '../../support/commands.js';
import { useStack } from '../../support/stack.js';
import { ELEVEN, THREE } from '../../support/texts.js';

const stack = useStack();
const newFolder = useFolders();
const statusOf = async (...args) => JSON.parse((await stack.cli(['status', ...args, '--json'])).stdout);

test('an empty object that marks a folder is no test, though an empty file of such a name is an invalid one', async () => {
  const marker = {
    Bucket: stack.input.name,
    Key: 'marks/in/day2',
    Body: Buffer.alloc(0),
    ContentType: 'application/x-directory',
  };
  await stack.cloud.s3.send(new PutObjectCommand(marker));
  await stack.upload({ 'marks/in/day1_$folder$': '', 'marks/in/day1/1.txt': ELEVEN, 'marks/in/day3': '' });
  const counts = { solved: 1, invalid: 1, skipped: 2 };
  expect(await statusOf('marks/')).toMatchObject({ counts, pending: [] });
  expect(await stack.regrade({ prefix: 'marks/' })).toMatchObject({ counts: { ...counts, repaired: 0 } });
});

test('a key with "." for a folder is graded, and one with ".." is refused, and neither is taken for hidden', async () => {
  await stack.upload({ 'dots/./1.in': ELEVEN, 'dots/../2.in': THREE });
  expect((await statusOf('dots/')).results).toMatchObject([
    { input: 'dots/../2.in', error: { code: 'unsafe-name' } },
    { input: 'dots/./1.in', answer: 11 },
  ]);
  expect(await stack.outputKeys('answers/dots/')).toEqual(['answers/dots/./1.ans']);
});

test('a key that starts with a slash is found by that prefix, and its answer is saved', async () => {
  await stack.upload({ '/lead/1.in': ELEVEN, 'plain/1.in': THREE, 'plain/Icon\r': '' });
  expect((await statusOf('/lead/')).results).toMatchObject([{ input: '/lead/1.in' }]);
  const out = newFolder();
  expect(await statusOf('--out', out)).toMatchObject({
    skipped: expect.arrayContaining([{ name: 'plain/Icon\r', reason: 'not-a-test' }]),
  });
  expect(filesIn(out)).toMatchObject({ 'lead/1.ans': '11\n', 'plain/1.ans': '3\n' });
  expect((await statusOf('/plain/')).results).toMatchObject([{ input: 'plain/1.in' }]);
});

test('push --delete removes a test whose other Unicode spelling is still on disk', async () => {
  const [composed, decomposed] = ['NFC', 'NFD'].map((form) => 'é.in'.normalize(form));
  await stack.upload({ [`two/${composed}`]: ELEVEN, [`two/${decomposed}`]: THREE });
  await stack.cli(['push', newFolder({ [decomposed]: THREE }), '--prefix', 'two', '--delete']);
  expect((await stack.input.list('two/')).map(({ key }) => key)).toEqual([`two/${decomposed}`]);
});
