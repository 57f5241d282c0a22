import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatRoad } from '../../lib/core/input/format.ts';
import { CellSet, NONE } from '../../lib/core/solver/cell-set.ts';
import { rankKeys } from '../../lib/core/solver/rank.ts';
import { Scratch } from '../../lib/core/solver/scratch.ts';
import { afterFirstLight, sweep } from '../../lib/core/solver/sweep.ts';
import { buildRoad } from '../../lib/core/suite/blueprint.ts';
import { seeded } from '../../lib/core/suite/random.ts';
import { solve, solveStream } from '../../lib/index.ts';
import { WITH_TYPESCRIPT } from '../../scripts/bundle.ts';
import { chunked, ELEVEN, FOUR, FULL_SIZE_ANSWERS, NINE, THREE, textOfKind } from '../support/texts.js';
import { expectSimulated } from './expect-simulated.js';

describe('the solver', () => {
  test('gives the whole solution of the first sample', () => {
    expect(solve(ELEVEN)).toEqual({ answer: 11, start: 1, moving: 10, waiting: 1, n: 5, t: 10, warnings: [] });
    expect(solve(ELEVEN, { explain: true }).stops).toEqual([{ light: 4, arrive: 7, wait: 1 }]);
  });

  test('is right on the second sample and where published solutions are wrong', () => {
    expect(solve(THREE, { explain: true })).toMatchObject({ answer: 3, start: 1, stops: [{ light: 2, wait: 3 }] });
    expect(solve(FOUR).answer).toBe(4);
    expect(solve(NINE).answer).toBe(9);
  });

  test('agrees with a simulation on answer, start and stops for small roads', () => {
    const roads = fc.integer({ min: 2, max: 14 }).chain((t) =>
      fc
        .array(fc.tuple(fc.integer({ min: 1, max: t - 1 }), fc.nat(t - 1), fc.nat(30)), { minLength: 1, maxLength: 9 })
        .map((rows) => ({
          t,
          green: rows.map((row) => row[0]),
          offset: rows.map((row) => row[1]),
          gaps: rows.slice(1).map((row) => row[2]),
        })),
    );
    fc.assert(fc.property(roads, expectSimulated), { seed: 1, numRuns: 10_000 });
  });

  test('finds the earliest start that never waits, however many before it are stopped', () => {
    for (let stopped = 1; stopped < 10; stopped++) {
      for (const t of [stopped + 1, 50]) {
        const road = buildRoad({ n: stopped, t, light: (i) => [t - 1, stopped - i], gap: () => 3 });
        expect(solve(formatRoad(road))).toMatchObject({ start: stopped, waiting: 0 });
      }
    }
  });

  test('carries more pieces than a block holds', () => {
    // The first half of the lights stop each even phase, and the second half each odd one but the lucky one.
    const count = 60_000;
    const lucky = 41_234;
    const t = 2 * count;
    const light = (i) => {
      if (i < count) return [t - 1, (2 * i + 1) % t];
      return i - count === lucky ? [t - 1, 2 * lucky + 1] : [t - 1, (2 * (i - count) + 2) % t];
    };
    const road = buildRoad({ n: t, t, light, gap: () => 7 });
    expect(solve(formatRoad(road))).toMatchObject({ start: 2 * lucky + 1, waiting: 0 });
  });

  test.each(Object.entries(FULL_SIZE_ANSWERS))(
    'gives the baseline answer for a full-size %s test',
    async (name, answer) => {
      const solution = await solveStream(
        chunked(Buffer.from(textOfKind(name)), () => 65_536),
        { explain: true },
      );
      expect(solution).toMatchObject({ answer, n: 200_000, warnings: [] });
      expect(solution.stops.reduce((sum, stop) => sum + stop.wait, 0)).toBe(solution.waiting);
    },
  );

  test("lets go of a test's memory once it is solved", () => {
    const script = `import { solve } from './dist/index.js';
      const n = 1_000_000;
      solve(n + ' 1000\\n' + '999 0\\n'.repeat(n) + '0 '.repeat(n - 1));
      setTimeout(() => { gc(); gc(); console.log(process.memoryUsage().arrayBuffers); }, 100);`;
    const held = execFileSync(
      process.execPath,
      ['--expose-gc', ...WITH_TYPESCRIPT, '--input-type=module', '-e', script],
      { env: {} },
    );
    expect(Number.parseInt(held, 10)).toBeLessThan(1_000_000);
  });

  test('keeps overlapping solves apart, though they pass buffers on', async () => {
    const names = Object.keys(FULL_SIZE_ANSWERS);
    const inputs = names.map((name) => Buffer.from(textOfKind(name)));
    const lane = async (first) => {
      for (const i of names.map((_, step) => (first + step) % names.length)) {
        const { answer } = await solveStream(chunked(inputs[i], () => 30_000 * (first + 1)));
        expect(answer).toBe(FULL_SIZE_ANSWERS[names[i]]);
      }
    };
    await Promise.all([0, 1, 2, 3].map(lane));
  });
});

test('a sweep leaves the same pieces however the lights are split into blocks', () => {
  const random = seeded(4);
  for (let round = 0; round < 500; round++) {
    const n = 2 + random(200);
    const t = 2 + random([20, 2000, 1e9 - 2][round % 3]);
    const light = () => [t - 1 - random(Math.min(t - 1, Math.ceil((4 * t) / n))), random(t)];
    const road = buildRoad({ n, t, light, gap: () => random(1e9) });
    let pieces = afterFirstLight(road);
    const atOnce = sweep(road, pieces, n - 1, new Scratch());
    while (pieces.lights < n) pieces = sweep(road, pieces, 1 + random(Math.min(20, n - pieces.lights)), new Scratch());
    expect(pieces).toEqual(atOnce);
  }
});

test('ranking sorts, and keeps equal keys in order', () => {
  const random = seeded(3);
  for (const bound of [2, 1024, 1025, 2 ** 20 + 1, 1e9]) {
    const keys = Array.from({ length: 500 }, () => bound - 1 - random(bound));
    const order = [...keys.keys()].sort((a, b) => keys[a] - keys[b]);
    const { sorted, rank } = rankKeys(Int32Array.from(keys), bound, new Scratch());
    expect([...sorted]).toEqual(order.map((i) => keys[i]));
    expect(order.map((i) => rank[i])).toEqual([...keys.keys()]);
  }
});

test.each([1, 32, 33, 1024, 1025, 40_000])('a cell set of size %i behaves like a plain set', (size) => {
  const random = seeded(size);
  const cells = new CellSet(size);
  const plain = new Set();
  for (let step = 0; step < 2000; step++) {
    const adds = random(2) === 0 || plain.size === 0;
    const cell = adds ? random(size) : [...plain][random(plain.size)];
    for (const set of [cells, plain]) set[adds ? 'add' : 'delete'](cell);
    const probe = random(size);
    const lower = [...plain].filter((member) => member < probe);
    expect(cells.before(probe)).toBe(Math.max(NONE, ...(lower.length > 0 ? lower : plain)));
  }
});
