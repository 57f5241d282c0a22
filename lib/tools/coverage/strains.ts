/** The kinds of large road on which a solution that is right, but slow, runs out of time. */
import { CONTEST_LIGHTS } from '../../core/input/limits.ts';
import { drive } from '../../core/solver/drive.ts';
import { type Examined, NEARLY, type Need } from './need.ts';

/** A brute force drives a car from each of t starts, or n openings. Passing this many lights takes it over 3 s. */
const TOO_MANY_STEPS = 5e9;
/** Enough that a quadratic solution times out. */
const MANY = CONTEST_LIGHTS / 2;

/** Needs nearly the maximum n. Half of it would pass a solution that is twice too slow, or has half-size arrays. */
function ofLargeRoad(code: string, lacks: string, kind: string, holds: Need['isMetBy']): Need {
  const isMetBy = (test: Examined): boolean => test.solution.n >= NEARLY * CONTEST_LIGHTS && holds(test);
  return { code, lacks, filledBy: `full-size-${kind}`, isMetBy };
}

export const STRAINS: Need[] = [
  {
    code: 'brute-force',
    lacks: 'is large enough to stop a brute force',
    filledBy: 'full-size-blocked-at-the-end',
    isMetBy: ({ solution: { n, t } }) => n * Math.min(n, t) >= TOO_MANY_STEPS,
  },
  ofLargeRoad(
    'many-stops',
    'is of full size, with all sorts of greens and many stops',
    'random',
    (test) => new Set(test.road.green).size >= MANY && stopsOf(test).length >= MANY / 2,
  ),
  ofLargeRoad(
    'many-ranges',
    'is of full size, with many short reds and a start that never waits',
    'short-reds',
    (test) => test.solution.waiting === 0 && hasScatteredReds(test, 1),
  ),
  ofLargeRoad(
    'many-ranges-all-waiting',
    'is of full size, with many short reds that stop every start',
    'covering',
    (test) => stopsOf(test).length > 2 && hasScatteredReds(test, 50),
  ),
  ofLargeRoad(
    'ranges-in-order',
    'is of full size, with each red before all the earlier ones',
    'descending',
    (test) => redCyclesOf(test) < 1 && descentsOf(test) >= NEARLY * test.solution.n,
  ),
  ofLargeRoad(
    'large-tiny-cycle',
    'is of full size, with a tiny cycle',
    'tiny-cycle',
    ({ road }) => road.t > 2 && road.t <= 100,
  ),
  ofLargeRoad(
    'late-first-stop',
    'is of full size, with a best trip that first stops near the end',
    'blocked-at-the-end',
    (test) => stopsOf(test)[0] >= 0.9 * test.solution.n && hasScatteredReds(test, 50),
  ),
];

/** The lights at which the best trip waits. */
function stopsOf({ road, solution }: Examined): number[] {
  const stops: number[] = [];
  drive(road, solution.start, ({ light }) => stops.push(light));
  return stops;
}

/** Whether the reds are at many phases, unordered, and total under `cycles` cycles. Each then splits a range. */
function hasScatteredReds(test: Examined, cycles: number): boolean {
  const descents = descentsOf(test);
  return (
    redCyclesOf(test) < cycles &&
    descents >= MANY / 4 &&
    test.solution.n - descents >= MANY / 4 &&
    new Set(test.openings).size >= MANY
  );
}

function redCyclesOf({ road: { t, green } }: Examined): number {
  return green.reduce((red, seconds) => red + t - seconds, 0) / t;
}

function descentsOf({ openings }: Examined): number {
  return openings.filter((opens, i) => opens < openings[i - 1]).length;
}
