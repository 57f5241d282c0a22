import { expect, test } from 'vitest';
import { formatRoad } from '../../../lib/core/input/format.ts';
import { readTest } from '../../../lib/core/input/read-test.ts';
import { solve } from '../../../lib/core/solve.ts';
import { seeded } from '../../../lib/core/suite/random.ts';
import { ROAD_KINDS, roadOfKind } from '../../../lib/core/suite/road-kinds.ts';
import { suite } from '../../../lib/core/suite/suite.ts';
import { stressRoad } from '../../../lib/tools/judge/shrinking/draw.ts';
import { shrink } from '../../../lib/tools/judge/shrinking/shrink.ts';
import { WRONG_SOLUTIONS } from '../../support/wrong-solutions.js';

/** Strictly, so that a road that is not a valid contest test throws. */
const answerOf = (road) => solve(formatRoad(road), { strict: true }).answer;

/** Shrinks within a number of tries, about as many as five seconds give a compiled program. */
async function smallest(start, isWrong, budget = 600) {
  let best = start;
  let tries = 0;
  const fails = async (road) => (++tries && isWrong(road)) || undefined;
  await shrink(start, { fails, found: (road) => (best = road), isOver: () => tries >= budget, jobs: 2 });
  return best;
}

test('each wrong solution ends with a valid test of a few lights that it still fails', async () => {
  const roads = suite(1)
    .filter(({ defeats }) => !defeats)
    .map(({ text }) => readTest(text()).road);
  const lights = [];
  for (const [bug, wrong] of WRONG_SOLUTIONS) {
    const isWrong = (road) => wrong(road) !== answerOf(road);
    const best = await smallest(roads.find(isWrong), isWrong);
    expect(isWrong(best), bug).toBe(true);
    lights.push(best.green.length);
  }
  lights.sort((a, b) => a - b);
  expect(lights).toHaveLength(31);
  expect(lights[15]).toBeLessThanOrEqual(2);
  expect(lights[30]).toBeLessThanOrEqual(4);
});

test('a long road comes down to the lights that matter, with the smallest numbers', async () => {
  const best = await smallest(roadOfKind(ROAD_KINDS.random, 5000), ({ green }) => green.length > 20);
  expect(formatRoad(best)).toBe(`21 2\n${'1 0\n'.repeat(21)}${'0 '.repeat(19)}0\n`);
});

test('every stress test is in the contest format', () => {
  const random = seeded(1);
  const answers = Array.from({ length: 1000 }, () => answerOf(stressRoad(random)));
  expect(new Set(answers).size).toBeGreaterThan(500);
});
