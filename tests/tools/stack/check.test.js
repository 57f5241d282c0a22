import { SendMessageCommand } from '@aws-sdk/client-sqs';
import { beforeAll, describe, expect, test } from 'vitest';
import { sqsEvent } from '../../../scripts/local-cloud/triggers.ts';
import { deferred } from '../../support/deferred.js';
import { s3Event, useStack } from '../../support/stack.js';
import { ELEVEN } from '../../support/texts.js';

const stack = useStack();
const isAnswer = (call) => call.method === 'PUT' && call.key.startsWith('answers/');
let before;

async function everything() {
  await stack.cloud.idle();
  return [await stack.input.list(''), await stack.output.list('')];
}

beforeAll(async () => {
  await stack.upload({ 'r/1.in': ELEVEN });
  before = await everything();
});

test('check passes a working stack, and leaves it as it was', async () => {
  const { code, stdout } = await stack.cli(['check', '--json']);
  expect(code).toBe(0);
  expect(JSON.parse(stdout).ok).toBe(true);
  expect(JSON.parse(stdout).steps).toHaveLength(6);
  expect(await everything()).toEqual(before);
});

describe('check draws attention, with exit code 0,', () => {
  const tended = useStack();
  const attention = async () => {
    const { code, stdout } = await tended.cli(['check', '--json']);
    expect(code).toBe(0);
    return JSON.parse(stdout).attention.map((each) => each.code);
  };

  test('to failed work, to the last full regrade, and to what it may not look at', { tags: 'slow' }, async () => {
    expect(await attention()).toEqual(['regrade-overdue']);
    await tended.upload({ '1.in': ELEVEN });
    await tended.regrade({});
    expect(await attention()).toEqual([]);

    await tended.output.overwrite('answers/1.ans', '12\n');
    const { csv, ...report } = await tended.regrade({});
    await tended.output.overwrite(
      `regrades/${report.run}/report.json`,
      JSON.stringify({ ...report, finished: new Date(Date.now() - 27 * 3_600_000) }),
    );
    const { FailureQueueUrl, DeadJobQueueUrl } = tended.cloud.wiring.outputs;
    await tended.cloud.sqs.send(new SendMessageCommand({ QueueUrl: FailureQueueUrl, MessageBody: '{}' }));
    tended.intercept = (call) => (call.body.includes(DeadJobQueueUrl) ? call.fail(403) || true : undefined);
    expect(await attention()).toEqual(['failed-work', 'not-looked-at', 'regrade-overdue', 'regrade-findings']);
  });
});

test('check fails a stack that stores a wrong answer, and still cleans up', async () => {
  stack.intercept = (call) => (isAnswer(call) ? call.fetch(Buffer.from('12\n')).then(call.reply) : undefined);
  const { code, stdout } = await stack.cli(['check']);
  expect(code).toBe(1);
  expect(stdout).toMatch(/FAILED +an upload: .*"12/);
  expect(await everything()).toEqual(before);
});

test('an upload that writes after check has given up and cleaned up leaves nothing behind', async () => {
  const { promise: ended, resolve: end } = deferred();
  const { promise: writing, resolve: write } = deferred();
  stack.intercept = (call) => {
    // The check does not see its time run out before the function is about to write.
    if (call.signed.key === 'local' && call.key.startsWith('results/')) return writing.then(call.pass);
    if (!isAnswer(call)) return undefined;
    write();
    return ended.then(call.pass);
  };
  expect((await stack.cli(['check', '--timeout', '0.1'])).stdout).toContain('No result came in 0.1 s');
  end();
  expect(await everything()).toEqual(before);
});

test('a second writer of the report that is later than the clean-up leaves nothing behind', {
  tags: 'scenario',
}, async () => {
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
  expect(await everything()).toEqual(before);
});

describe('on a bucket whose events have not started yet', { tags: 'slow' }, () => {
  const fresh = useStack({ events: false });

  test('check says why it waits, uploads again, and passes', async () => {
    let uploads = 0;
    fresh.intercept = async (call) => {
      await call.pass();
      if (call.method !== 'PUT' || call.bucket !== fresh.input.name) return;
      uploads++;
      if (uploads > 1) await fresh.cloud.functions.upload.invoke(s3Event(call.key));
    };
    const { code, stderr } = await fresh.cli(['check']);
    expect(code).toBe(0);
    expect(stderr.match(/can take about five minutes to start sending its events/g)).toHaveLength(1);
  });
});
