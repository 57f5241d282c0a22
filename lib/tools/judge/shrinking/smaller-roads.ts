/** Ways to make a road smaller while keeping as much as possible of how its lights' reds lie against each other. */
import { MAX_SECONDS } from '../../../core/input/limits.ts';
import type { Road } from '../../../core/solver/road.ts';
import { buildRoad, openingsOf } from '../../../core/suite/blueprint.ts';

/** Yields the roads to try, biggest reduction first. They need not be smaller or new: the shrinker checks that. */
type Move = (road: Road) => Iterable<Road>;

/** Leaves out runs of lights, from all but two of them down to one. */
function* fewerLights(road: Road): Generator<Road> {
  const n = road.green.length;
  const opens = openingsOf(road);
  for (let size = n >> 1; size >= 1; size >>= 1) {
    for (let end = n; end > 0; end -= size) {
      const from = Math.max(0, end - size);
      if (n - (end - from) < 2) continue;
      const old = (i: number): number => (i < from ? i : i + end - from);
      const gap = (i: number): number => {
        let total = 0;
        for (let at = old(i); at < old(i + 1); at++) total += road.gaps[at];
        return Math.min(total, MAX_SECONDS);
      };
      yield buildRoad({ n: n - (end - from), t: road.t, gap, light: (i) => [road.green[old(i)], opens[old(i)]] });
    }
  }
}

function* shorterGaps(road: Road): Generator<Road> {
  const opens = openingsOf(road);
  const { t, green, gaps } = road;
  const withGaps = (gap: (i: number) => number): Road =>
    buildRoad({ n: green.length, t, gap, light: (i) => [green[i], opens[i]] });
  yield withGaps(() => 0);
  yield withGaps((i) => gaps[i] % t);
  for (let at = 0; at < gaps.length; at++) {
    for (const less of lessThan(gaps[at], 0)) yield withGaps((i) => (i === at ? less : gaps[i]));
  }
}

/** Shortens the stretches of the cycle in which no light changes: all at once, and then one by one. */
function* shorterCycle(road: Road): Generator<Road> {
  const opens = openingsOf(road);
  const { t, green, gaps } = road;
  const closes = opens.map((phase, i) => (phase + green[i]) % t);
  const edges = [...new Set([0, ...opens, ...closes])].sort((a, b) => a - b);
  const lengths = edges.map((edge, i) => (edges[i + 1] ?? t) - edge);
  function* squeezed(length: (old: number, stretch: number) => number): Generator<Road> {
    const moved = new Map<number, number>();
    let cycle = 0;
    for (const [stretch, edge] of edges.entries()) {
      moved.set(edge, cycle);
      cycle += length(lengths[stretch], stretch);
    }
    const at = (phase: number): number => (moved.get(phase) as number) % cycle;
    const light = (i: number): [number, number] => [(at(closes[i]) - at(opens[i]) + cycle) % cycle, at(opens[i])];
    if (cycle >= 2) yield buildRoad({ n: green.length, t: cycle, light, gap: (i) => gaps[i] });
  }
  for (const longest of [1, 2, 3]) yield* squeezed((old) => Math.min(old, longest));
  for (const divisor of [1e6, 1e3, 10, 2]) yield* squeezed((old) => Math.ceil(old / divisor));
  for (const [at, length] of lengths.entries()) {
    for (const less of lessThan(length, 0)) yield* squeezed((old, stretch) => (stretch === at ? less : old));
  }
}

/** Moves time 0, so that one of the offsets becomes 0. */
function* earlierOffsets(road: Road): Generator<Road> {
  for (const shift of new Set(road.offset)) {
    yield { ...road, offset: road.offset.map((offset) => (offset - shift + road.t) % road.t) };
  }
}

/** Lowers one number, and leaves the others as they are written. */
function* smallerNumbers(road: Road): Generator<Road> {
  for (const t of lessThan(road.t, 2)) yield { ...road, t };
  for (const column of ['gaps', 'offset', 'green'] as const) {
    for (const [at, value] of road[column].entries()) {
      for (const less of lessThan(value, Number(column === 'green'))) {
        yield { ...road, [column]: road[column].with(at, less) };
      }
    }
  }
}

export const MOVES: Move[] = [fewerLights, shorterGaps, shorterCycle, earlierOffsets, smallerNumbers];

/** Values from `least` up towards `value`, in ever smaller steps. Large steps shrink faster, to try fewer values. */
function* lessThan(value: number, least: number): Generator<number> {
  if (value > least) yield least;
  if (value > least + 1) yield least + 1;
  for (let step = (value - least) >> 1; step >= 1; step >>= step > 64 ? 2 : 1) yield value - step;
}

export function isValid({ t, green, offset }: Road): boolean {
  return green.every((seconds, i) => seconds >= 1 && seconds < t && offset[i] < t);
}
