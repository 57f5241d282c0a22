import { describe, expect, test } from 'vitest';
import { MAX_LIGHTS } from '../../lib/core/input/limits.ts';
import { readTest } from '../../lib/core/input/read-test.ts';
import { FULL_SIZE_KINDS } from '../../lib/core/suite/full-size-kinds.ts';
import { roadOfKind } from '../../lib/core/suite/road-kinds.ts';
import { WEAK_SPOTS } from '../../scripts/bench/weak-spots.ts';
import { proved } from './proved.js';

describe('a right answer is proved', () => {
  test.for(Object.keys(FULL_SIZE_KINDS))('on the longest %s road', (kind) => {
    expect(proved(roadOfKind(FULL_SIZE_KINDS[kind], MAX_LIGHTS)).flaw).toBeUndefined();
  });

  test.for(Object.keys(WEAK_SPOTS))('on the weak spot %s, at both sizes', (name) => {
    for (const n of [undefined, MAX_LIGHTS]) {
      const { road } = readTest(WEAK_SPOTS[name](n));
      expect(proved(road).flaw).toBeUndefined();
      // Most of these have a start that never waits, which needs no certificate. With this last light, none has.
      road.green[road.green.length - 1] = 1;
      road.green[road.green.length - 2] = 1;
      expect(proved(road)).toSatisfy(({ flaw, waiting }) => flaw === undefined && waiting > 0);
    }
  });
});
