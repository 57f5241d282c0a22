/**
 * Checks that no start waits less than the solver says. Every answer of the service rests on this file, so it runs none
 * of the solver's code, and trusts nothing in a certificate. docs/algorithm.md has the argument.
 */
import type { Road } from '../solver/road.ts';

export interface Certificate {
  /** For each light, a later one that is red, or just opening, for a car that leaves the first as it opens. */
  next: Int32Array;
  /** Lights that between them rule out every start, in the order of those starts from 0. */
  cover: Int32Array;
}

/** Whether the certificate shows that every start waits at least this long. It takes O(n) time. */
export function everyStartWaits(road: Road, waiting: number, { next, cover }: Certificate): boolean {
  const { t, green } = road;
  const opens = openingPhases(road);
  const rest = waitingAfter(road, opens, next);
  let start = 0; // every start before this one is ruled out
  for (let k = 0; k < cover.length; k++) {
    const light = cover[k];
    if (light < 0 || light >= green.length) return false;
    const wait = secondsUntil(opens[light], start % t, t);
    const enough = Math.max(1, waiting - rest[light]);
    // Each later start waits a second less at this light, until that is no longer enough.
    if (wait <= t - green[light] && wait >= enough) start += wait - enough + 1;
  }
  return start >= t;
}

/** For each light, the phase of a car that reaches it just as it turns green. */
export function openingPhases({ t, offset, gaps }: Road): Int32Array {
  const opens = new Int32Array(offset.length);
  let behind = 0; // minus the driving so far, mod t
  for (let i = 0; i < opens.length; i++) {
    if (i > 0) behind = secondsUntil(behind, gaps[i - 1] % t, t);
    opens[i] = secondsUntil(behind, offset[i], t);
  }
  return opens;
}

/** For each light, a lower bound on the rest of the waiting of a car that leaves it as it turns green. */
export function waitingAfter({ t, green }: Road, opens: Int32Array, next: Int32Array): Float64Array {
  const rest = new Float64Array(opens.length);
  for (let i = rest.length - 1; i >= 0; i--) {
    const j = next[i];
    const isLaterLight = j > i && j < rest.length;
    if (!isLaterLight) continue;
    const wait = secondsUntil(opens[j], opens[i], t);
    if (wait <= t - green[j]) rest[i] = wait + rest[j];
  }
  return rest;
}

/** `(to - from) mod t`, for two phases in [0, t). It adds t by a mask, to avoid an unpredictable branch. */
function secondsUntil(to: number, from: number, t: number): number {
  const difference = to - from;
  return difference + (t & (difference >> 31));
}
