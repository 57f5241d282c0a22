import { formatRoad } from '../input/format.ts';
import { CONTEST_LIGHTS as N, MAX_SECONDS as T } from '../input/limits.ts';
import type { Road } from '../solver/road.ts';
import { FULL_SIZE_KINDS } from './full-size-kinds.ts';
import { type Random, randomRoad, seeded } from './random.ts';
import { ROAD_KINDS, type RoadKind, roadOfKind } from './road-kinds.ts';
import { SAMPLES } from './samples.ts';
import { longRoadWhere, roadWhere, SITUATIONS, tinyRoad } from './situations.ts';

interface SuiteTest {
  name: string;
  /** Built on demand, since a full-size test is megabytes. */
  text(): string;
  /** For a full-size test, the kind of slow solution that it times out. */
  defeats?: string;
}

/** Each limit of the problem at its extreme: [n, kind]. */
const EXTREMES: Record<string, [number, RoadKind]> = {
  'min-everything': [2, () => ({ t: 2, light: () => [1, 0], gap: () => 0 })],
  'min-cycle-must-wait': [2, () => ({ t: 2, light: (i) => [1, i], gap: () => 0 })],
  'min-cycle': [40, (_n, random) => ({ t: 2, light: () => [1, random(2)] })],
  'min-greens': [12, (_n, random) => ({ light: () => [1, random(T)] })],
  'min-gaps': [12, (n, random) => ({ ...ROAD_KINDS.random(n, random), gap: () => 0 })],
  'max-cycle-two-lights': [2, () => ({ light: (i) => [1, i === 0 ? 0 : T - 1], gap: () => T })],
  'max-greens': [12, (_n, random) => ({ light: () => [T - 1, random(T)] })],
  'max-offsets': [12, (_n, random) => ({ light: (i) => [1 + random(T - 1), i + 1], gap: () => T - 1 })],
  'max-gaps-overflow-32-bits': [12, (n, random) => ({ ...ROAD_KINDS.random(n, random), gap: () => T })],
  'max-gaps-odd-cycle': [12, (_n, random) => ({ t: 97, light: () => [1 + random(96), random(97)], gap: () => T })],
  'max-waiting-overflows-32-bits': [12, () => ({ ...ROAD_KINDS['all-red'](), gap: () => 0 })],
};

const DEFEATS: Record<string, string> = {
  random: 'slow reading of the input, and driving a car from every start that could be best',
  'short-reds':
    'a solution that goes through all its ranges of starts at each light, since nearly every light adds one',
  covering:
    'a solution that goes through all its ranges of starts at each light, or that hopes for a start with no wait',
  descending: 'a sorted array or an unbalanced tree of ranges, since each new range comes before all the others',
  'all-red':
    'a solution that waits second by second, or follows each stop to the end of the road without remembering it',
  'tiny-cycle': 'a solution that keeps empty or repeated ranges, since only seven starts differ',
  'max-answer': 'a solution that steps through the seconds of a drive or a wait',
  'blocked-at-the-end':
    'driving a car from every start that could be best, since none meets a red before the last lights',
};

const EACH_SITUATION = 4;
const TOUCHES_EVERY_PHASE = 'waits-over-a-cycle';

/** The tests for a seed, small ones first, in the exact contest format. */
export function suite(seed: number): SuiteTest[] {
  const random = seeded(seed);
  const tests = Object.entries(SAMPLES).map(([name, text]): SuiteTest => ({ name, text: () => text }));
  const add = (name: string, draw: (random: Random) => Road, times = 1, defeats?: string): void => {
    for (let i = 1; i <= times; i++) {
      const own = random(2 ** 32);
      tests.push({ name: times > 1 ? `${name}-${i}` : name, text: () => formatRoad(draw(seeded(own))), defeats });
    }
  };
  const addKind = (name: string, kind: RoadKind, n: number, defeats?: string): void =>
    add(name, (own) => roadOfKind(kind, n, own(2 ** 32)), 1, defeats);

  for (const [name, holds] of Object.entries(SITUATIONS)) {
    add(name, (own) => roadWhere(holds, own), EACH_SITUATION);
    if (name !== TOUCHES_EVERY_PHASE) add(`${name}-long-cycle`, (own) => longRoadWhere(holds, own));
  }
  add('tiny-random', tinyRoad, 12);
  add('long-cycle-random', (own) => randomRoad(own, 7, T - own(1000), T));
  add('medium-random', (own) => randomRoad(own, 30 + own(70), 10 + own(90), T), 4);
  for (const n of [50, 200, 1000]) addKind(`medium-covering-${n}`, ROAD_KINDS.covering, n);
  for (const [name, [n, kind]] of Object.entries(EXTREMES)) addKind(name, kind, n);
  for (const [name, kind] of Object.entries(FULL_SIZE_KINDS)) addKind(`full-size-${name}`, kind, N, DEFEATS[name]);
  return tests.map((test, i) => ({
    ...test,
    name: `${String(i + 1).padStart(3, '0')}-${test.name}`,
  }));
}
