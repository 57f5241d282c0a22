import { MAX_SECONDS as T } from '../input/limits.ts';
import { drive } from '../solver/drive.ts';
import type { Road } from '../solver/road.ts';
import { buildRoad } from './blueprint.ts';
import { type Random, randomRoad } from './random.ts';

/** A car at one light. */
interface Visit {
  /** How far the light is into its cycle when the car arrives. */
  second: number;
  green: number;
  wait: number;
  /** The car's phase on arriving: (start + time waited) mod t. */
  phase: number;
}

interface TracedTrip {
  start: number;
  waiting: number;
  visits: Visit[];
}

/** A road with every one of its best trips, in the order of their starts. */
export interface Study {
  road: Road;
  t: number;
  best: TracedTrip[];
  least: number;
  /** The least waiting on some other road, found in the same way. */
  leastOn(road: Road): number;
}

/** Whether `happens` holds at some light after the first, on every best trip. */
const forced = ({ best }: Study, happens: (visit: Visit) => boolean): boolean =>
  best.every(({ visits }) => visits.slice(1).some(happens));
const onlyStart = ({ best }: Study, start: number): boolean => best.length === 1 && best[0].start === start;
const lightsBeforeStopping = ({ visits }: TracedTrip): number => visits.findIndex(({ wait }) => wait > 0);

/** What a small test can hinge on. Each is a place where a solution's ranges are easily off by one. */
export const SITUATIONS: Record<string, (study: Study) => boolean> = {
  'arrives-as-red-begins': (s) =>
    forced(s, ({ second, green }) => second === green) &&
    s.leastOn({ ...s.road, green: s.road.green.map((seconds) => seconds + 1) }) < s.least - 1,
  'arrives-in-last-green-second': (s) => forced(s, ({ second, green }) => green > 1 && second === green - 1),
  'arrives-as-green-begins': (s) => forced(s, ({ second, green }) => green > 1 && second === 0),
  'arrives-in-last-red-second': (s) => forced(s, ({ wait }) => wait === 1),
  'wait-wraps-around': (s) => forced(s, ({ phase, wait }) => phase + wait > s.t),
  'wait-ends-on-wrap': (s) => forced(s, ({ phase, wait }) => phase + wait === s.t),
  'wait-ends-before-wrap': (s) => forced(s, ({ phase, wait }) => wait > 0 && phase + wait === s.t - 1),
  'green-wraps-around': (s) => s.least > 0 && forced(s, ({ phase, second, wait }) => wait === 0 && second > phase),
  'only-first-start-is-best': (s) => s.least > 0 && onlyStart(s, 0),
  'only-last-start-is-best': (s) => s.least > 0 && onlyStart(s, s.t - 1),
  'only-first-start-never-waits': (s) => s.least === 0 && onlyStart(s, 0),
  'only-last-start-never-waits': (s) => s.least === 0 && onlyStart(s, s.t - 1),
  'tie-between-distant-starts': ({ best, least }) => least > 0 && best.length > 1 && best[1].start > best[0].start + 1,
  'best-start-meets-no-opening': ({ best, t, least }) =>
    least > 0 && best[0].visits.every(({ phase, second }) => best.every(({ start }) => (start - phase + second) % t)),
  // Some other car gets further than any best one before it first stops.
  'stopping-early-pays': ({ road, best, least, leastOn }) =>
    least > 0 && leastOn(firstLights(road, Math.max(...best.map(lightsBeforeStopping)) + 1)) === 0,
  'waits-over-a-cycle': ({ least, t }) => least > t,
  'two-lights-must-wait': ({ road, least }) => road.green.length === 2 && least > 0 && road.green[0] > 1,
};

export function tinyRoad(random: Random): Road {
  return randomRoad(random, 2 + random(6), 3 + random(10));
}

/** Draws tiny roads until one is in the situation. */
export function roadWhere(holds: (study: Study) => boolean, random: Random): Road {
  for (;;) {
    const road = tinyRoad(random);
    if (holds(study(road))) return road;
  }
}

/**
 * The situation on a cycle near the limit, which cannot be simulated second by second. One phase of a tiny road
 * is made to last very long. No best trip touches that phase, so they all stay as they were, and others only lose.
 */
export function longRoadWhere(holds: (study: Study) => boolean, random: Random): Road {
  const { road, t, best } = study(roadWhere((s) => holds(s) && idlePhases(s).length > 0, random));
  const idle = idlePhases({ t, best });
  const long = idle[random(idle.length)];
  const extra = T - t - random(1000);
  const moved = (phase: number): number => (phase > long ? phase + extra : phase);
  const light = (i: number): [number, number] => {
    const { phase, second, green } = best[0].visits[i];
    const opens = (phase - second + t) % t;
    return [(long - opens + t) % t < green ? green + extra : green, moved(opens)];
  };
  return buildRoad({ n: road.green.length, t: t + extra, light, gap: () => random(T + 1) });
}

/** The phases at which no best trip drives or waits. */
function idlePhases({ t, best }: Pick<Study, 't' | 'best'>): number[] {
  const phases = Array.from({ length: t }, (_, phase) => phase);
  return phases.filter((phase) => best.every(({ start, waiting }) => (phase - start + t) % t > waiting));
}

/** Tries every start, so that the suite does not depend on the solver. */
function study(road: Road): Study {
  const trips = Array.from({ length: road.t }, (_, start) => tripFrom(road, start));
  const least = Math.min(...trips.map(({ waiting }) => waiting));
  const best = trips.filter(({ waiting }) => waiting === least);
  return { road, t: road.t, least, best, leastOn: (other) => study(other).least };
}

function firstLights({ t, green, offset, gaps }: Road, count: number): Road {
  return { t, green: green.subarray(0, count), offset: offset.subarray(0, count), gaps: gaps.subarray(0, count - 1) };
}

export function tripFrom(road: Road, start: number): TracedTrip {
  const waits: number[] = [];
  const waiting = drive(road, start, ({ light, wait }) => {
    waits[light - 1] = wait;
  });
  let waited = 0;
  let driven = 0;
  const visits = Array.from(road.green, (green, i) => {
    const phase = (start + waited) % road.t;
    const wait = waits[i] ?? 0;
    const second = (phase + driven + road.offset[i]) % road.t;
    waited += wait;
    driven += road.gaps[i] ?? 0;
    return { second, green, wait, phase };
  });
  return { start, waiting, visits };
}
