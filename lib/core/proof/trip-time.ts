import type { Road } from '../solver/road.ts';

/**
 * How long the trip from `start` takes, straight from the problem's statement, in O(n). Answers are proved with it, so
 * it shares no code with the solver. Each `| 0` keeps a number a 32-bit integer.
 */
export function tripTime(road: Road, start: number): number {
  const { green, offset, gaps } = road;
  const t = road.t | 0;
  let trip = 0;
  let now = (start % t) | 0;
  for (let i = 0; i < green.length; i++) {
    const gap = i > 0 ? gaps[i - 1] : 0;
    now = inCycle(now + (gap % t), t);
    const second = inCycle(now + offset[i], t);
    const wait = (t - second) & onesIfNegative(green[i] - 1 - second);
    now = inCycle(now + wait, t);
    trip += gap + wait;
  }
  return trip;
}

/** `seconds mod t`, for seconds in [0, 2t). A division would be slow, since each light depends on the one before. */
function inCycle(seconds: number, t: number): number {
  return (seconds - t + (t & onesIfNegative(seconds - t))) | 0;
}

/** A mask in place of a branch, which the processor could not predict. */
function onesIfNegative(value: number): number {
  return value >> 31;
}
