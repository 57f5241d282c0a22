import { beforeAll, expect, test } from 'vitest';
import { DRILLS, expectNoFailure, IS_LONG, playDrills, TIMEOUT } from './harness.js';
import { copies, prepareRegrades, regrades } from './regrade-drill.js';

beforeAll(prepareRegrades);

test(`each of ${DRILLS} drills of regrades and faults ends in sound reports`, { timeout: TIMEOUT }, async () => {
  const outcome = await playDrills(regrades, { copies });
  expectNoFailure(outcome);
  const faults = ['duplicate', 'crash after a write', 'failed entry', 'a shard that always fails', 'two runs'];
  if (IS_LONG) expect(outcome.faults).toEqual(expect.arrayContaining(faults));
});
