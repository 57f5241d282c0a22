import type { Road } from '../solver/road.ts';

/** Draws an integer in [0, bound). */
export type Random = (bound: number) => number;

/** SplitMix32: the same draws for a seed on every machine and in every release. */
export function seeded(seed: number): Random {
  let counter = seed | 0;
  return (bound) => {
    counter = (counter + 0x9e3779b9) | 0;
    let bits = Math.imul(counter ^ (counter >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    bits ^= bits >>> 15;
    return Math.floor(((bits >>> 0) / 2 ** 32) * bound);
  };
}

export function randomRoad(random: Random, n: number, t: number, longestGap = 2 * t): Road {
  const column = (length: number, draw: () => number): Int32Array => Int32Array.from({ length }, draw);
  return {
    t,
    green: column(n, () => 1 + random(t - 1)),
    offset: column(n, () => random(t)),
    gaps: column(n - 1, () => random(longestGap + 1)),
  };
}
