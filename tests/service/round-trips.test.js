/**
 * How many requests of an upload wait for one another. Requests are answered only once a whole round of them has come,
 * so a function that made one of them wait would never finish.
 */
import { expect, onTestFailed, test } from 'vitest';
import { mapLimited } from '../../lib/base/concurrency.ts';
import { zip } from '../support/archives.js';
import { s3Event, useStack } from '../support/stack.js';
import { ELEVEN, FOUR } from '../support/texts.js';

const stack = useStack({ events: false });
let folders = 0;
const newPrefix = () => `${folders++}/`;

/** Invokes the upload function, and expects rounds of just these sizes. Gives the round that stored the last result. */
async function playRounds(key, sizes) {
  const rounds = [];
  const held = [];
  onTestFailed(() =>
    console.error(
      `For ${key}:`,
      rounds,
      'and then',
      held.map(({ url }) => url),
    ),
  );
  stack.intercept = async (call) => {
    held.push(call);
    if (held.length < (sizes[rounds.length] ?? 1)) return;
    const calls = held.splice(0);
    rounds.push(calls.map((each) => `${each.method} ${each.key}`));
    const responses = await Promise.all(calls.map((each) => each.fetch()));
    for (const [i, each] of calls.entries()) each.reply(responses[i]);
  };
  expect((await stack.cloud.functions.upload.invoke(s3Event(key))).error).toBeUndefined();
  stack.intercept = undefined;
  expect(rounds.map((round) => round.length)).toEqual(sizes);

  const has = (start) => (round) => round.some((call) => call.startsWith(start));
  const firstResult = rounds.findIndex(has('PUT results/'));
  if (firstResult >= 0) expect(rounds.findLastIndex(has('PUT answers/'))).toBeLessThan(firstResult);
  return 1 + rounds.findLastIndex(has('PUT results/'));
}

/** A name with letters takes more listings, side by side: so many at first, and so many to look again. */
test.each([
  ['17', 1, 1],
  ['test17', 2, 1],
  ['Test17', 3, 2],
])('among many like it, %s.in waits no more than it must', async (stem, first, again) => {
  const folder = newPrefix();
  const others = Array.from({ length: 99 }, (_, i) => stem.replace('17', 100 + 3 * i));
  await mapLimited(others, 16, (other) => stack.put(`${folder}${other}.in`, FOUR));
  const key = `${folder}${stem}.in`;
  await stack.put(key, ELEVEN);
  expect(await playRounds(key, [first + 3, 1, 1, again]), 'new').toBe(3);
  expect(await playRounds(key, [first + 3]), 'repeated').toBe(0);
  await stack.put(key, FOUR);
  expect(await playRounds(key, [first + 3, again, 1, 1, 1, again]), 'replaced, and so recorded').toBe(5);
  await stack.put(`${folder}${stem}.ans`, '4');
  expect(await playRounds(`${folder}${stem}.ans`, [first + 1, 3, again, 1, again]), 'given an answer').toBe(4);
});

test.each([
  ['in', [4, 1]],
  ['ans', [2, 3]],
])('the .%s of a new pair waits for five requests', async (ending, reads) => {
  const folder = newPrefix();
  await stack.put(`${folder}1.in`, ELEVEN);
  await stack.put(`${folder}1.ans`, '11');
  expect(await playRounds(`${folder}1.${ending}`, [...reads, 1, 1, 1])).toBe(4);
  expect(await playRounds(`${folder}1.${ending}`, reads), 'repeated').toBe(0);
});

test('a zip of 200 small tests waits for 15 requests', async () => {
  const key = `${newPrefix()}many.zip`;
  await stack.put(key, zip(Array.from({ length: 200 }, (_, i) => ({ name: `${i}.in`, data: FOUR }))));
  const writes = [48, 48, 48, 48, 8];
  expect(await playRounds(key, [4, 2, ...writes, ...writes, 1, 1, 1])).toBe(14);
  expect(await playRounds(key, [4, 2]), 'repeated').toBe(0);
});
