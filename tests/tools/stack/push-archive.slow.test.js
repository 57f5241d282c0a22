/** The largest archive, which the commands read by its document. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { zip } from '../../support/archives.js';
import { filesIn, jsonOf, useFolders } from '../../support/commands.js';
import { useStack } from '../../support/stack.js';
import { ELEVEN, FOUR, NINE } from '../../support/texts.js';

const stack = useStack();
const TESTS = Object.fromEntries(Array.from({ length: 10_000 }, (_, i) => [`tests/${i}.in`, FOUR]));
const cwd = useFolders()({ 'r.zip': zip(TESTS) });

/** Polls of the summary are left out, since their number follows how busy the machine is. */
async function expectFewRequests(...args) {
  let requests = 0;
  stack.intercept = (call) => {
    if (call.signed.key === 'local' && call.key !== 'results/r.zip.json') requests++;
  };
  const outcome = jsonOf(await stack.cli([...args, '--json'], { cwd }));
  expect(requests, args.join(' ')).toBeLessThanOrEqual(70);
  return outcome;
}

test('push and status of 10,000 tests take few requests, and still notice a wrong answer file', async () => {
  await stack.upload({ 'r.zip': zip(TESTS) });
  const whole = { code: 0, counts: { solved: 10_000 } };
  expect(await expectFewRequests('push', 'r.zip', '--out', 'a')).toMatchObject(whole);
  expect(await expectFewRequests('status', 'r.zip', '--out', 'b')).toMatchObject(whole);

  writeFileSync(join(cwd, 'r.zip'), zip({ ...TESTS, 'tests/7.in': NINE }));
  const { changes } = await expectFewRequests('push', 'r.zip', '--out', 'a');
  expect(changes.answers).toMatchObject([{ input: 'r.zip/tests/7.in', before: { answer: 4 }, after: { answer: 9 } }]);
  const saved = filesIn(join(cwd, 'a/r.zip/tests'));
  expect(Object.keys(saved)).toHaveLength(10_000);
  expect(saved['7.ans']).toBe('9\n');

  await stack.cloud.idle();
  await stack.output.overwrite('answers/r.zip/tests/9999.ans', '5\n');
  expect(await expectFewRequests('status', 'r.zip')).toMatchObject({ code: 1, pending: ['r.zip'] });
});

test('10,000 changed answers make one record, and changes lists them all', async () => {
  const before = await stack.outputKeys('changes/');
  await stack.upload({ 'r.zip': zip(Object.fromEntries(Object.keys(TESTS).map((name) => [name, ELEVEN]))) });
  expect(await stack.outputKeys('changes/')).toHaveLength(before.length + 1);
  const { changes } = await expectFewRequests('changes');
  expect(changes.filter(({ after }) => after.answer === 11)).toHaveLength(10_000);
});
