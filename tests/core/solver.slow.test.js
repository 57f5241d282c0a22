import { describe, expect, test } from 'vitest';
import { formatRoad } from '../../lib/core/input/format.ts';
import { buildRoad } from '../../lib/core/suite/blueprint.ts';
import { seeded } from '../../lib/core/suite/random.ts';
import { solve } from '../../lib/index.ts';
import { expectSimulated } from './expect-simulated.js';

describe('the solver', () => {
  test('agrees with a simulation on long roads, however late the cars merge', () => {
    const random = seeded(2);
    for (let round = 0; round < 300; round++) {
      const n = [60, 65, 300, 4097, 5000][round % 5];
      const t = 2 + random(round % 4 === 0 ? 1500 : 60);
      const longestRed = 1 + random(Math.min(t - 1, 6));
      const calm = random(2) * random(n); // lights that all open together, so that no cars merge
      const light = (i) => (i < calm ? [t - 1, 0] : [t - 1 - random(longestRed), random(t)]);
      expectSimulated(buildRoad({ n, t, light, gap: () => random(1e9) }));
    }
  });

  test('is exact for the longest trip that it accepts', () => {
    const n = 4_000_000;
    const road = buildRoad({ n, t: 1e9, light: (i) => [1, (1e9 - i) % 1e9], gap: () => 1e9 });
    expect(BigInt(solve(formatRoad(road)).answer)).toBe(BigInt(n - 1) * 1_999_999_999n);
  });
});
