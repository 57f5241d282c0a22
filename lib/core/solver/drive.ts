import { modulo, type Road, wrap } from './road.ts';

/**
 * One wait of a trip.
 * @example
 * const [{ light, wait }] = solve('2 7\n2 1\n3 3\n1\n', { explain: true }).stops;
 * console.log(`${wait} s at light ${light}`); // 3 s at light 2
 */
export interface Stop {
  /** The light, counting from 1. */
  light: number;
  /** When the car reaches it, in seconds since time 0. */
  arrive: number;
  wait: number;
}

/** Drives one car from `start`, calls `onStop` at each stop, and returns its total waiting, in O(n). */
export function drive({ t, green, offset, gaps }: Road, start: number, onStop?: (stop: Stop) => void): number {
  let clock = start;
  let waiting = 0;
  for (let i = 0; i < green.length; i++) {
    if (i > 0) clock += gaps[i - 1];
    const second = (clock + offset[i]) % t;
    if (second < green[i]) continue;
    onStop?.({ light: i + 1, arrive: clock, wait: t - second });
    clock += t - second;
    waiting += t - second;
  }
  return waiting;
}

/** Like `drive`, for a start in [0, t), but in 32-bit integers and with no division or branch at a light. */
export function waitingFrom(road: Road, start: number): number {
  const { green, offset, gaps } = road;
  const t = road.t | 0;
  const last = gaps.length | 0;
  const inverse = 1 / road.t;
  // Start + time waited is laps * t + phase.
  let laps = 0;
  let phase = start | 0;
  let behind = 0; // minus the driving so far, mod t
  for (let i = 0; ; i = (i + 1) | 0) {
    const ahead = (phase - wrap((behind - offset[i]) | 0, t)) | 0; // of the light's opening phase
    const red = (green[i] - 1 - wrap(ahead, t)) >> 31; // all ones or all zeros
    laps = (laps - (red & ((0 - ahead) >> 31))) | 0;
    phase = (phase - (ahead & red)) | 0;
    if (i >= last) return laps * t + phase - start;
    behind = wrap((behind - modulo(gaps[i], t, inverse)) | 0, t);
  }
}
