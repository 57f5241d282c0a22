import { LAYOUTS, World } from './world.js';

export const copies = { upload: 3 };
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

export async function uploads(scheduler) {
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
