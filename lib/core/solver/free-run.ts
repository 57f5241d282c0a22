import { waitingFrom } from './drive.ts';
import type { Road, Trip } from './road.ts';

/** Driving this many cars costs about as much as sweeping the same lights. */
const FEW_CARS = 4;

/**
 * Reds that add up to less than a cycle leave a start that never waits, and it is usually one of the first.
 * Undefined if it is not, or if the reds are longer.
 */
export function earliestFreeRun(road: Road): Trip | undefined {
  const { t, green } = road;
  let red = 0;
  for (let i = 0; i < green.length; i++) {
    red += t - green[i];
    if (red >= t) return undefined;
  }
  for (let start = 0, cars = 0; cars < FEW_CARS; cars++) {
    const waiting = waitingFrom(road, start);
    if (waiting === 0) return { start, waiting };
    start += waiting; // each phase that this car waited through is red at some light
  }
  return undefined;
}
