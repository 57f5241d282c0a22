import { describe, expect, test } from 'vitest';
import { DEVIATIONS } from '../../lib/core/input/deviations.ts';
import { certificateFor } from '../../lib/core/proof/certificate.ts';
import { everyStartWaits } from '../../lib/core/proof/lower-bound.ts';
import { solve } from '../../lib/core/solve.ts';
import { bestTrip } from '../../lib/core/solver/best-trip.ts';
import { Trace } from '../../lib/core/solver/trace.ts';
import { FULL_SIZE_KINDS } from '../../lib/core/suite/full-size-kinds.ts';
import { seeded } from '../../lib/core/suite/random.ts';
import { roadOfKind } from '../../lib/core/suite/road-kinds.ts';
import { smallTests } from '../../scripts/deployment/known-tests.ts';
import { bestBySimulation, smallRoads } from '../support/simulation.js';
import { proved } from './proved.js';

describe('a right answer is proved', () => {
  test('on small roads, where it is the answer of the simulation', () => {
    for (const road of smallRoads(4000)) {
      const { answer, flaw } = proved(road);
      expect({ answer, flaw }).toEqual({ answer: bestBySimulation(road).answer, flaw: undefined });
    }
  });

  test.for(Object.keys(FULL_SIZE_KINDS))('on a full-size %s road', (kind) => {
    expect(proved(roadOfKind(FULL_SIZE_KINDS[kind])).flaw).toBeUndefined();
  });
});

describe('the checker rejects one second more than the least waiting', () => {
  const leastWaiting = (road) => bestBySimulation(road).answer - road.gaps.reduce((sum, gap) => sum + gap, 0);

  test('with every certificate that a road of three lights can have', () => {
    const random = seeded(2);
    const lights = [-1, 0, 1, 2, 3];
    // No order of the lights rules out more starts than going round them all, again and again.
    const cover = Int32Array.from({ length: 24 }, (_, i) => i % 3);
    const everyNext = lights.flatMap((a) => lights.flatMap((b) => lights.map((c) => Int32Array.of(a, b, c))));
    for (let round = 0; round < 1500; round++) {
      const t = 2 + random(6);
      const drawn = (length, draw) => Int32Array.from({ length }, draw);
      const road = {
        t,
        green: drawn(3, () => 1 + random(t - 1)),
        offset: drawn(3, () => random(t)),
        gaps: drawn(2, () => random(9)),
      };
      const least = leastWaiting(road);
      const isProved = (waiting) => everyNext.some((next) => everyStartWaits(road, waiting, { next, cover }));
      expect(isProved(least + 1)).toBe(false);
      expect(isProved(least)).toBe(least > 0);
    }
  });

  test("with the solver's certificate, whole or spoilt, on longer roads", () => {
    const random = seeded(3);
    for (const road of smallRoads(1500)) {
      const n = road.green.length;
      const waiting = leastWaiting(road) + 1;
      const trace = new Trace(n);
      const { next, cover } = certificateFor(road, { start: bestTrip(road, trace).start, waiting }, trace);
      const generous = Int32Array.from({ length: cover.length + 5 * n }, (_, i) => cover[i] ?? random(n));
      for (let spoilt = 0; spoilt < 10; spoilt++) {
        expect(everyStartWaits(road, waiting, { next, cover: generous })).toBe(false);
        next[random(n)] = random(n + 4) - 2;
      }
    }
  });

  test.for(['random', 'covering', 'max-answer'])('on a full-size %s road', (kind) => {
    const road = roadOfKind(FULL_SIZE_KINDS[kind]);
    const trace = new Trace(road.green.length);
    const { start, waiting } = bestTrip(road, trace);
    for (const claimed of [waiting, waiting + 1]) {
      const certificate = certificateFor(road, { start, waiting: claimed }, trace);
      expect(everyStartWaits(road, waiting + 1, certificate)).toBe(false);
    }
  });
});

test("the deploy's trial has a test for each warning", () => {
  const tests = smallTests().filter(({ name }) => !name.endsWith('gzip'));
  const codes = new Set(tests.flatMap(({ bytes }) => solve(bytes).warnings.map(({ code }) => code)));
  const ofLargeTests = 'over-contest-limit';
  expect([...codes, ofLargeTests].sort()).toEqual(Object.keys(DEVIATIONS).sort());
});
