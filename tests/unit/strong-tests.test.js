/**
 * The promise of --coverage: a batch, with the tests that it names, fails every wrong solution that the whole suite fails.
 * @module-tag slow
 */
import { beforeAll, expect, test } from 'vitest';
import { coverageOf } from '../../lib/grading/coverage/coverage.ts';
import { surveyor } from '../../lib/grading/coverage/survey.ts';
import { readTest, solveTest } from '../../lib/solve.ts';
import { randomRoad, seeded } from '../../lib/suite/random.ts';
import { FULL_SIZE_KINDS, roadOfKind } from '../../lib/suite/road-kinds.ts';
import { suite } from '../../lib/suite/suite.ts';
import { HELD_OUT_SOLUTIONS, RIGHT_SOLUTIONS } from '../support/held-out-solutions.js';
import { WRONG_SOLUTIONS } from '../support/wrong-solutions.js';

const solved = (road) => ({ road, solution: solveTest({ road, warnings: [] }) });
const drawn = (count, draw) => {
  const random = seeded(7);
  return Array.from({ length: count }, () => solved(draw(random)));
};
let ours;
beforeAll(() => {
  ours = new Map(suite(1).map(({ name, text }) => [name, solved(readTest(text()).road)]));
});

function namedFor(batch) {
  const survey = surveyor();
  const results = new Map(batch.map(({ road }, i) => [`${i}.in`, survey({ road, warnings: [] })]));
  return [...new Set(coverageOf(results).gaps.map(({ filledBy }) => filledBy))];
}

function passes(solve, tests) {
  try {
    return tests.every(({ road, solution }) => solve(road) === solution.answer);
  } catch {
    return false;
  }
}

/** The first set takes n² steps, so it meets only the small tests, and is left out for a batch that has none. */
function survivorsOf(tests, slowSolutions = WRONG_SOLUTIONS) {
  const bySize = tests.toSorted((a, b) => a.solution.n - b.solution.n);
  const small = bySize.filter(({ solution }) => solution.n <= 1000);
  return [
    ...slowSolutions.filter(([, solve]) => passes(solve, small)),
    ...Object.entries(HELD_OUT_SOLUTIONS).filter(([, solve]) => passes(solve, bySize)),
  ].map(([name]) => name);
}

test('the suite has no gap, fails every wrong solution, and passes the right ones', () => {
  const tests = [...ours.values()];
  expect(namedFor(tests)).toEqual([]);
  expect(survivorsOf(tests)).toEqual([]);
  for (const solve of Object.values(RIGHT_SOLUTIONS)) expect(passes(solve, tests)).toBe(true);
});

test('no batch is given over 50 tests', () => {
  expect(namedFor([]).length).toBeLessThanOrEqual(50);
});

test.each([
  ['the two samples', () => [...ours.values()].slice(0, 2)],
  ['30 small random tests', () => drawn(30, (random) => randomRoad(random, 2 + random(10), 2 + random(20)))],
  [
    '30 random tests with long cycles',
    () => drawn(30, (random) => randomRoad(random, 2 + random(200), 1e9 - random(1e6), 1e9)),
  ],
  [
    'a full-size test of each kind',
    () => Object.values(FULL_SIZE_KINDS).map((kind) => solved(roadOfKind(kind, undefined, 5))),
  ],
])('%s, with the tests that are named, fail every wrong solution', (title, make) => {
  const batch = make();
  const isFullSize = batch[0].solution.n > 1000;
  const named = namedFor(batch);
  const stronger = [...batch, ...named.map((name) => ours.get(name))];
  const survivors = survivorsOf(stronger, isFullSize ? [] : WRONG_SOLUTIONS);
  if (process.env.FIGURES)
    console.log(title, {
      before: survivorsOf(batch, isFullSize ? [] : WRONG_SOLUTIONS).length,
      named: named.length,
      survivors,
    });
  expect(namedFor(stronger)).toEqual([]);
  expect(survivors).toEqual([]);
});
