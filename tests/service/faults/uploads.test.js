import { expect, test } from 'vitest';
import { useFolders } from '../../support/commands.js';
import { mutant } from '../../support/mutants.js';
import { DRILLS, expectNoFailure, IS_LONG, NO_SECOND_LOOK, playDrills, TIMEOUT } from './harness.js';
import { LAYOUTS, World } from './world.js';

const newFolder = useFolders();
const copies = { upload: 3 };
/** So few values that a file often returns to an earlier one, which no conditional write can notice. */
const TESTS = [1, 1, 2, 2, null, undefined];
const EXPECTED = [1, 2, undefined];
const ARCHIVES = [{ '1.in': 1, '2.in': 2 }, { '1.in': 2 }, { '1.in': 1, '3.in': null }, null, undefined];
const valuesFor = (key) => {
  if (key.endsWith('.zip')) return ARCHIVES;
  return key in LAYOUTS ? TESTS : EXPECTED;
};
const CASTS = [
  ['a.in'],
  ['a.in', 'a.in', 'a.ans'],
  ['a.in', 'a.in.gz'],
  ['p.zip'],
  ['a.in', 'a.in.gz', 'a.ans', 'a.out', 'p.zip'],
  ['in1.txt', 'ans1.txt'],
  ['test_in/g/1', 'test_in/g/1', 'test_out/g/1', 'test_in/g/1.a'],
  ['road.in.1a', 'road.out.1a'],
];

async function uploads(scheduler) {
  const world = new World(scheduler);
  const keys = scheduler.pick(CASTS);
  for (let count = 3 + scheduler.random(5); count > 0; count--) {
    const key = scheduler.pick(keys);
    const value = scheduler.pick(valuesFor(key));
    scheduler.actions.push(() => world.change(key, value));
  }
  await scheduler.play();
  await world.expectSettled();
}

test(`after each of ${DRILLS} drills of uploads and faults, the outputs describe the bucket`, {
  timeout: TIMEOUT,
}, async () => {
  const outcome = await playDrills(uploads, { copies });
  expectNoFailure(outcome);
  if (!IS_LONG) return;
  expect(outcome.faults).toEqual([
    '500',
    '500 after a write',
    '503',
    'crash after a write',
    'crash before a write',
    'cut body',
    'duplicate',
  ]);
});

test.runIf(IS_LONG)(
  'without the look that follows a write, a drill leaves a wrong output standing',
  {
    timeout: 900_000,
  },
  async () => {
    const bundles = await mutant('upload', newFolder(), [NO_SECOND_LOOK]);
    const { failure } = await playDrills(uploads, { copies, bundles, count: 3000 });
    expect(failure?.error.name).toBe('AssertionError');
  },
);
