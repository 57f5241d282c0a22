import { expect, test } from 'vitest';
import { sqsEvent } from '../../../scripts/local-cloud/triggers.ts';
import { deferred } from '../../support/deferred.js';
import { expectUnchanged, stack } from './checked-stack.js';

test('a second writer of the report that is later than the clean-up leaves nothing behind', async () => {
  const { promise: ended, resolve: end } = deferred();
  const { promise: late, resolve: beLate } = deferred();
  let second;
  stack.intercept = async (call) => {
    if (call.method !== 'PUT' || !call.key.endsWith('report.html')) return call.pass();
    if (second) {
      beLate();
      await ended;
    } else {
      const Body = JSON.stringify({ run: call.key.split('/')[1] });
      const job = { MessageId: 'copy', Body, Attributes: { ApproximateReceiveCount: '1' } };
      second = stack.cloud.functions.worker.invoke(sqsEvent('jobs', [job]));
      await late;
    }
    return call.pass();
  };
  expect((await stack.cli(['check'])).code).toBe(0);
  end();
  expect((await second).value).toEqual({ batchItemFailures: [] });
  await expectUnchanged();
});
