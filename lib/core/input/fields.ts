import { grouped } from '../../base/counts.ts';
import { MAX_LIGHTS, MAX_SECONDS } from './limits.ts';

/** One of a test's 3n + 1 numbers, and the values that it may have. */
interface Field {
  name: string;
  min: number;
  max: number;
}

/** The number at `index`, counting from 0. Only later fields depend on `n` and `t`. */
export function fieldAt(index: number, n: number, t: number): Field {
  if (index === 0) return { name: 'n, the number of lights', min: 1, max: MAX_LIGHTS };
  if (index === 1) return { name: 't, the length of the cycle', min: 2, max: MAX_SECONDS };
  const gap = index - 2 * n - 1;
  if (gap > 0) return { name: `the gap between lights ${gap} and ${gap + 1}`, min: 0, max: MAX_SECONDS };
  const light = index >> 1;
  if (index % 2 === 0) return { name: `the green time of light ${light}`, min: 1, max: t - 1 };
  return { name: `the offset of light ${light}`, min: 0, max: t - 1 };
}

export function describeField({ name, min, max }: Field): string {
  return `${name} (${min} to ${grouped(max)})`;
}
