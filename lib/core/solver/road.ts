/** A test as numbers. Lights count from 0, and every value is within the problem's limits. */
export interface Road {
  /** The cycle that all lights share, in seconds. */
  readonly t: number;
  /** Light i is green for seconds [0, green[i]) of its cycle. */
  readonly green: Int32Array;
  /** At time 0, light i is offset[i] seconds into its cycle. */
  readonly offset: Int32Array;
  /** The drive from light i to light i + 1. */
  readonly gaps: Int32Array;
}

export interface Trip {
  start: number;
  waiting: number;
}

/** `x mod t` for x in [-t, t), without a division or a branch for the processor to mispredict. */
export function wrap(x: number, t: number): number {
  return (x + ((x >> 31) & t)) | 0;
}

/** `x mod t` for x in [0, 2^30), by way of `inverse`, which is 1 / t. A multiple of t may give t in place of 0. */
export function modulo(x: number, t: number, inverse: number): number {
  return (x - Math.imul((x * inverse) | 0, t)) | 0;
}

/** The time spent driving, which is the same for every start. */
export function movingTime({ gaps }: Road): number {
  let total = gaps.length % 2 === 1 ? gaps[gaps.length - 1] : 0;
  // The sum of two gaps fits in 32 bits, which halves the chain of dependent floating-point additions.
  for (let i = 1; i < gaps.length; i += 2) total += (gaps[i - 1] + gaps[i]) | 0;
  return total;
}
