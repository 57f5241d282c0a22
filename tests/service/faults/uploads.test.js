import { expect, test } from 'vitest';
import { DRILLS, expectNoFailure, IS_LONG, playDrills, TIMEOUT } from './harness.js';
import { copies, uploads } from './upload-drill.js';

test(`after each of ${DRILLS} drills of uploads and faults, the outputs describe the bucket`, {
  timeout: TIMEOUT,
}, async () => {
  const outcome = await playDrills(uploads, { copies });
  expectNoFailure(outcome);
  if (!IS_LONG) return;
  expect(outcome.faults).toEqual([
    '500',
    '500 after a write',
    '503',
    'crash after a write',
    'crash before a write',
    'cut body',
    'duplicate',
  ]);
});
