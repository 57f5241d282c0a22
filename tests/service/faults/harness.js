import { expect } from 'vitest';
import { openLane } from './lane.js';
import { Scheduler } from './scheduler.js';

/** `npm test` plays a few, `test:faults` 200, and its soak 10,000. SEEDS=from-to plays just those. */
const COUNTS = { faults: 200, soak: 10_000 };
export const IS_LONG = process.env.MODE in COUNTS;
const [FIRST, LAST] = process.env.SEEDS?.split('-').map(Number) ?? [1, COUNTS[process.env.MODE] ?? 4];
export const DRILLS = LAST - FIRST + 1;
export const TIMEOUT = 900_000 + DRILLS * 3000;
/** Drills run side by side, so that one's retry pauses are another's turn. */
const LANES = 4;

/** Plays the drills for `count` seeds, or to the first failure that `isWanted`. Gives that, and the faults that came up. */
export async function playDrills(scenario, { copies, bundles, count = DRILLS, isWanted = () => true }) {
  const lanes = [];
  while (lanes.length < LANES) lanes.push(await openLane(copies, bundles));
  const faults = new Set();
  let next = FIRST;
  let failure;
  const drive = async (lane) => {
    while (next < FIRST + count && !failure) {
      const seed = next++;
      const scheduler = new Scheduler(lane, seed, faults);
      await lane.clear();
      try {
        await scenario(scheduler);
        expect(scheduler.recordOracle.unrecorded, 'changes with no record').toEqual([]);
      } catch (error) {
        if (isWanted(error)) failure ??= { seed, error, trace: scheduler.trace.join('\n') };
      }
    }
    await lane.close();
  };
  await Promise.all(lanes.map(drive));
  return { failure, faults: [...faults].sort() };
}

export function expectNoFailure({ failure }) {
  if (failure) throw new Error(`Seed ${failure.seed}:\n${failure.trace}`, { cause: failure.error });
}

/**
 * Expects some drill to catch broken bundles with this complaint. They may break other promises too, and which lane fails
 * first is a matter of timing, so other complaints are passed over.
 */
export async function expectCaught(scenario, { copies, bundles }, complaint) {
  const others = new Set();
  const isWanted = (error) => {
    others.add(String(error));
    return complaint.test(String(error));
  };
  const { failure } = await playDrills(scenario, { copies, bundles, count: 3000, isWanted });
  expect(failure, `a drill that ends with ${complaint}, and not only with: ${[...others].join('; ')}`).toBeDefined();
}

export const NO_SECOND_LOOK = ['const movedSinceWriting = await moved();', 'const movedSinceWriting = false;'];
export const NO_CONDITIONS = ['await writeOver(bucket, key, body, before);', 'await bucket.overwrite(key, body);'];
