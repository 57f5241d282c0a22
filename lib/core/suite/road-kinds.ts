import { formatRoad } from '../input/format.ts';
import { CONTEST_LIGHTS, MAX_SECONDS as T } from '../input/limits.ts';
import type { Road } from '../solver/road.ts';
import { type Blueprint, buildRoad } from './blueprint.ts';
import { type Random, seeded } from './random.ts';

export type RoadKind = (n: number, random: Random) => Pick<Blueprint, 'light'> & Partial<Blueprint>;

/** Cars soon merge, so the time goes into reading. It stands alone so that the page can bundle it without the others. */
export const RANDOM_KIND: RoadKind = (_n, random) => ({ light: () => [1 + random(T - 1), random(T)] });

/** Large tests that each strain a solution in their own way. The cycle is 10^9 unless one is given. */
export const ROAD_KINDS = {
  random: RANDOM_KIND,
  /** Nearly every light adds a phase to keep, and some start never waits. */
  'short-reds': (_n, random) => ({ light: () => [T - 1 - random(100), random(T)] }),
  /** Many phases to keep, and just enough red that every start waits. */
  covering: (n, random) => ({ light: () => [Math.max(1, T - 1 - random((30 * T) / n)), random(T)] }),
  /** Each new phase sorts before all the others. */
  descending: (n) => ({ light: (i) => [T - 1, (n - 1 - i) * Math.floor(T / n)] }),
  /** Nearly a whole cycle of waiting at every light. */
  'all-red': () => ({ light: (i) => [1, (T - i) % T] }),
  /** Ties and arrivals on a change of colour, everywhere. */
  'tiny-cycle': (_n, random) => ({ t: 7, light: () => [1 + random(6), random(7)] }),
} satisfies Record<string, RoadKind>;

export function roadOfKind(kind: RoadKind, n = CONTEST_LIGHTS, seed = 1): Road {
  const random = seeded(seed);
  return buildRoad({ n, t: T, gap: () => random(T + 1), ...kind(n, random) });
}

/** Such a road in the exact contest format. */
export function textOfKind(kind: RoadKind, n?: number, seed?: number): string {
  return formatRoad(roadOfKind(kind, n, seed));
}
