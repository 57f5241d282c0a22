import { expect } from 'vitest';
import { s3Event } from '../../support/stack.js';
import { answerNameOf, World } from './world.js';

export const copies = { upload: 2, remove: 1 };
/** The names that the user removes, and the keys that they upload. */
const CASTS = [
  { names: ['a.in'], keys: ['a.in'] },
  { names: ['a.in', 'a.in.gz'], keys: ['a.in', 'a.in.gz'] },
  { names: ['p.zip'], keys: ['p.zip'] },
  { names: ['test_in'], keys: ['test_in/g/1', 'test_in/g/1', 'test_in/g/1.a'] },
];
/** The same file often comes back, so that its outputs look right to the function that grades it. */
const TESTS = [1, 1, 1, 2, null];
const ARCHIVES = [{ '1.in': 1, '2.in': 2 }, { '1.in': 1, '2.in': 2 }, { '1.in': 2 }, null];
const valuesFor = (key) => {
  if (key.endsWith('.zip')) return ARCHIVES;
  return key.endsWith('.a') ? [1, 2] : TESTS;
};
/** After these a function does not know what it has created, and so may leave an orphan. */
const FORGETFUL = /^! (crash|500 after a write)|^upload\d+ fails/;

/** A user uploads, removes and uploads again, and regrades whatever `remove` says to. */
export async function removals(scheduler) {
  const { lane, pick, random } = scheduler;
  const world = new World(scheduler);
  const { names, keys } = pick(CASTS);

  scheduler.watch = (call, id) => {
    if (id !== 'remove' || call.method !== 'DELETE' || call.bucket !== lane.input.name) return undefined;
    return async () => {
      await world.change(call.key, undefined);
      return call.fetch();
    };
  };
  const regrade = (key) => scheduler.due.push({ id: 'upload', event: () => s3Event(key) });
  const removal = (name) => () => scheduler.due.push({ id: 'remove', event: () => ({ name, regrade }) });
  const upload = (key) => () => world.change(key, pick(valuesFor(key)));

  scheduler.actions.push(upload(pick(keys)));
  // Half of the users wait for their first results, and upload again just as `remove` is deleting them.
  if (random(2) === 0) {
    await scheduler.play();
    removal(pick(names))();
    scheduler.awaitedCall = ({ method, key }) => method === 'DELETE' && /^answers\/.*\.(ans|a)$/.test(key);
    scheduler.actions.push(upload(pick(keys)));
  }
  for (let count = random(4); count > 0; count--) {
    scheduler.actions.push(random(2) === 0 ? removal(pick(names)) : upload(pick(keys)));
  }
  await scheduler.play();

  await world.expectSettled();
  if (scheduler.trace.some((line) => FORGETFUL.test(line))) return;
  const isOwned = (key) =>
    [...world.files.keys()].some(
      (input) =>
        key.includes(`/${input}.json`) || key.includes(`/${input}/`) || key === `answers/${answerNameOf(input)}`,
    );
  const outputs = (await lane.output.list('')).map(({ key }) => key).filter((key) => !key.startsWith('changes/'));
  expect(
    outputs.filter((key) => !isOwned(key)),
    'orphans',
  ).toEqual([]);
}
