/** The record of changed answers, as the service writes it. */
import { beforeEach, expect, test } from 'vitest';
import { zip } from '../support/archives.js';
import { s3Event, useStack } from '../support/stack.js';
import { ELEVEN, FOUR, NINE } from '../support/texts.js';

const stack = useStack({ events: false });
const solved = (answer) => ({ answer, verdict: 'solved' });
const records = async () => Promise.all((await stack.outputKeys('changes/')).map(stack.json));

async function upload(key, body) {
  await stack.put(key, body);
  return (await stack.cloud.functions.upload.invoke(s3Event(key))).error;
}

beforeEach(async () => {
  for (const key of await stack.outputKeys('changes/')) await stack.output.delete(key);
});

test('a first answer, and an edit that keeps the answer, are no change', async () => {
  await upload('same/1.in', FOUR);
  await upload('same/1.in', `${FOUR}\n`);
  await upload('same/1.ans', '5');
  expect(await records()).toEqual([]);
});

test('each answer that an upload replaces or removes has a record, under a key that starts with its time', async () => {
  for (const body of [FOUR, NINE, '2 7\n']) await upload('edit/1.in', body);
  const record = (before, after) => ({
    format: 1,
    at: expect.stringMatching(/^\d{4}-.*Z$/),
    cause: 'upload',
    changes: [{ input: 'edit/1.in', before, after }],
  });
  const found = await records();
  expect(found).toEqual([record(solved(4), solved(9)), record(solved(9), { answer: null, verdict: 'invalid' })]);
  const [key] = await stack.outputKeys('changes/');
  expect(key).toMatch(new RegExp(`^changes/${found[0].at.replace(/[-:.]/g, '')}-[\\w-]+\\.json$`));
});

test('an archive writes one record for all of its changes', async () => {
  await upload('a.zip', zip({ '1.in': FOUR, '2.in': FOUR, '3.in': FOUR }));
  await upload('a.zip', zip({ '1.in': NINE, '2.in': FOUR, '4.in': FOUR }));
  expect((await records()).map(({ changes }) => changes)).toEqual([
    [
      { input: 'a.zip/1.in', before: solved(4), after: solved(9) },
      { input: 'a.zip/3.in', before: solved(4), after: { answer: null, verdict: 'skipped' } },
    ],
  ]);
});

test('a regrade records what it mends, and a dry run records nothing', async () => {
  await upload('mend/1.in', ELEVEN);
  await stack.output.overwrite('answers/mend/1.ans', '12\n');
  await stack.regrade({ prefix: 'mend/', dryRun: true });
  expect(await records()).toEqual([]);
  await stack.regrade({ prefix: 'mend/' });
  expect(await records()).toMatchObject([{ cause: 'regrade', changes: [{ before: solved(12), after: solved(11) }] }]);
});

test('an answer stays as it is if its record cannot be written', async () => {
  await upload('held/1.in', FOUR);
  stack.intercept = (call) => (call.key.startsWith('changes/') ? Promise.resolve(call.fail(403)) : undefined);
  expect(await upload('held/1.in', NINE)).toBeDefined();
  expect(await stack.answer('held/1.ans')).toBe('4\n');
});
