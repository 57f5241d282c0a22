import { formatRoad } from '../../../core/input/format.ts';
import { MAX_SECONDS } from '../../../core/input/limits.ts';
import type { Road } from '../../../core/solver/road.ts';
import { type Random, seeded } from '../../../core/suite/random.ts';
import { drawRoad } from './draw.ts';
import { isValid, MOVES } from './smaller-roads.ts';

interface Shrinking<Evidence> {
  /** Returns evidence if the road fails in the same way. */
  fails(road: Road): Promise<Evidence | undefined>;
  /** Called with each smaller road that fails. */
  found(road: Road, evidence: Evidence): void;
  isOver(): boolean;
  /** How many roads to try at once. */
  jobs: number;
}

/** A search of fresh roads gives up after this many in a row that pass. */
const MOST_DRAWS = 1500;
/** Roads with more lights than this are not recorded in `tried`. */
const MOST_LIGHTS_REMEMBERED = 60;

/**
 * Looks for a valid road that fails as `start` does, with the fewest lights and then the smallest sum of numbers.
 * It takes small steps down while any works. When none does, it draws fresh roads below the best, and steps down
 * from any of those that fails.
 */
export async function shrink<Evidence>(
  start: Road,
  { fails, found, isOver, jobs }: Shrinking<Evidence>,
): Promise<void> {
  let best = start;
  const tried = new Set<string>();
  const isWorthTrying = (road: Road): boolean => {
    if (!isSmaller(road, best) || !isValid(road)) return false;
    if (road.green.length > MOST_LIGHTS_REMEMBERED) return true;
    const text = formatRoad(road);
    const isNew = !tried.has(text);
    tried.add(text);
    return isNew;
  };

  /** Moves to the first of the roads that fails, if any does. */
  const stepDown = async (roads: Iterable<Road>): Promise<boolean> => {
    for (const group of groupsOf(roads, jobs, isWorthTrying, isOver)) {
      const outcomes = await Promise.all(group.map(fails));
      const at = outcomes.findIndex((evidence) => evidence !== undefined);
      const evidence = outcomes[at];
      if (evidence === undefined) continue;
      best = group[at];
      found(best, evidence);
      return true;
    }
    return false;
  };

  const random = seeded(1);
  // A few tiny roads first: one of them often fails too, and saves a long way down.
  await stepDown(fresh(random, best, 12));
  do {
    for (let moved = true; moved; ) {
      moved = false;
      for (const move of MOVES) {
        while (await stepDown(move(best))) moved = true;
        // Lowering long numbers takes many steps, so first see whether fewer lights will do.
        if (move === MOVES[2] && (await stepDown(fresh(random, best, 40)))) moved = true;
      }
    }
  } while (await stepDown(fresh(random, best, MOST_DRAWS)));
}

function* fresh(random: Random, best: Road, count: number): Generator<Road> {
  const lights = best.green.length;
  for (let draw = 0; draw < count; draw++) {
    const n = random(3) === 0 && lights <= 8 ? lights : Math.max(2, Math.min(lights - 1, 8) - random(2) * random(7));
    const tiny = 2 + random(n === lights ? Math.min(best.t - 1, 12) : 12);
    yield drawRoad(random, n, n < lights && best.t > 1000 && random(2) ? [best.t, MAX_SECONDS][random(2)] : tiny);
  }
}

function* groupsOf(
  roads: Iterable<Road>,
  size: number,
  keep: (road: Road) => boolean,
  isOver: () => boolean,
): Generator<Road[]> {
  const group: Road[] = [];
  if (isOver()) return;
  for (const road of roads) {
    const isKept = keep(road);
    if (isKept) group.push(road);
    if (group.length === size) yield group.splice(0);
    if (isOver()) return;
  }
  if (group.length > 0) yield group;
}

function isSmaller(road: Road, than: Road): boolean {
  return (road.green.length - than.green.length || weightOf(road) - weightOf(than)) < 0;
}

function weightOf({ t, green, offset, gaps }: Road): number {
  const sum = (values: Int32Array): number => values.reduce((total, value) => total + value, 0);
  return t + sum(green) + sum(offset) + sum(gaps);
}
