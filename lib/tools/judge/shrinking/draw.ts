import { MAX_SECONDS as T } from '../../../core/input/limits.ts';
import type { Road } from '../../../core/solver/road.ts';
import { buildRoad } from '../../../core/suite/blueprint.ts';
import type { Random } from '../../../core/suite/random.ts';

/** A random road, biased towards boundary values, where solutions go wrong. */
export function drawRoad(random: Random, n: number, t: number): Road {
  const anyOf = (...values: number[]): number => values[random(values.length)];
  const longestRed = anyOf(t - 1, t - 1, Math.max(1, Math.min(t - 1, Math.ceil((3 * t) / n))));
  const gap = [() => 0, () => random(t), () => random(T + 1), () => T][random(t > 100 ? 4 : 3)];
  const green = (): number => t - anyOf(1, longestRed, 1 + random(longestRed), 1 + random(longestRed));
  return buildRoad({ n, t, gap, light: () => [green(), random(4) === 0 ? anyOf(0, 1, t - 1) : random(t)] });
}

/** Mostly tiny roads, since they are quick and reach every corner, with some long cycles and longer roads. */
export function stressRoad(random: Random): Road {
  const n = 2 + random([3, 6, 10, 60, 1000][random(5)]);
  const t = random(5) === 0 ? T - random(1000) : 2 + random([5, 12, 30, 1000][random(4)]);
  return drawRoad(random, n, t);
}
