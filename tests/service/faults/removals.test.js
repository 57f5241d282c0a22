import { test } from 'vitest';
import { DRILLS, expectNoFailure, playDrills, TIMEOUT } from './harness.js';
import { copies, removals } from './removal-drill.js';

test(`after each of ${DRILLS} drills of removals and uploads, each test has its outputs, and there are no others`, {
  timeout: TIMEOUT,
}, async () => {
  expectNoFailure(await playDrills(removals, { copies }));
});
