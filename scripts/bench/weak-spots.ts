import { formatRoad } from '../../lib/core/input/format.ts';
import { MAX_SECONDS as T } from '../../lib/core/input/limits.ts';
import { ROAD_KINDS, type RoadKind, roadOfKind, textOfKind } from '../../lib/core/suite/road-kinds.ts';

/** Lets `count` starts through the first light. Later reds miss them all, so they never merge. */
const cars =
  (count: number): RoadKind =>
  (_n, random) => ({ light: (i) => (i === 0 ? [count, 0] : [T - 1 - random(1000), T / 2 + random(T / 4)]) });

/** Stops each of the first five starts, so that looking for one that never waits is work wasted. */
const blocked =
  (kind: RoadKind): RoadKind =>
  (n, random) => {
    const { light } = kind(n, random);
    return { light: (i) => (i < 5 ? [T - 1, 5 - i] : light(i)) };
  };

/** Tests aimed at our own design rather than at other people's. They are of full size unless a size is given. */
export const WEAK_SPOTS: Record<string, (lights?: number) => string> = {
  /** Every light adds a piece, so the blocks outgrow the cache. */
  'blocked-short-reds': (lights) => textOfKind(blocked(ROAD_KINDS['short-reds']), lights),
  'blocked-descending': (lights) => textOfKind(blocked(ROAD_KINDS.descending), lights),
  /** A few cars that never merge, in one piece. */
  'four-cars': (lights) => textOfKind(cars(4), lights),
  'five-cars': (lights) => textOfKind(cars(5), lights),
  /** The cars merge so late that the last one's drive repeats most of the work. */
  'late-merge': (lights) =>
    textOfKind((n, random) => ({ light: (i) => (i < 0.9 * n ? [T - 1, 0] : [1 + random(T - 1), random(T)]) }), lights),
  /** One piece more than is few, so everything is sorted for their sake, far from most cells. */
  'nine-pieces': (lights) =>
    textOfKind(
      (_n, random) => ({
        light: (i) => (i < 9 ? [i === 0 ? 100 : T - 1, 10 * i] : [T - 1 - random(1000), T / 2 + random(T / 4)]),
      }),
      lights,
    ),
  /** The radix sort's buckets fill in step, and so compete for the same cache lines. */
  'even-buckets': (lights) =>
    textOfKind(
      blocked(() => ({ light: (i) => [T - 1, ((i % 1024) * 1025 + ((i % 953) << 20)) % T] })),
      lights,
    ),
  /** Long walks: a red swallows half of the pieces every thousand lights. */
  'build-and-clear': (lights) =>
    textOfKind(
      (_n, random) => ({ light: (i) => [i % 1000 === 999 ? T / 2 : T - 1, i < 5000 ? 0 : random(T)] }),
      lights,
    ),
  /** The processor cannot guess the length of any number. */
  'mixed-lengths': (lights) => {
    const road = roadOfKind(ROAD_KINDS.random, lights);
    for (const values of [road.green, road.offset, road.gaps]) {
      values.set(values.map((value) => 1 + (value % (10 ** (1 + (value % 9)) - 1))));
    }
    return formatRoad(road);
  },
};
