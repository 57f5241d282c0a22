import { expect } from 'vitest';
import { formatRoad } from '../../lib/core/input/format.ts';
import { tripTime } from '../../lib/core/proof/trip-time.ts';
import { solve } from '../../lib/index.ts';
import { bestBySimulation } from '../support/simulation.js';

export function expectSimulated(road) {
  const text = formatRoad(road);
  const { answer, start, stops, moving, waiting } = solve(text, { explain: true });
  expect({ answer, start, stops }, text.slice(0, 200)).toEqual(bestBySimulation(road));
  expect(moving + waiting).toBe(answer);
  expect(tripTime(road, start)).toBe(answer);
}
