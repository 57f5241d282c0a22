import { SendMessageCommand } from '@aws-sdk/client-sqs';
import { describe, expect, test } from 'vitest';
import { s3Event, useStack } from '../../support/stack.js';
import { ELEVEN } from '../../support/texts.js';

describe('check draws attention, with exit code 0,', () => {
  const tended = useStack();
  const attention = async () => {
    const { code, stdout } = await tended.cli(['check', '--json']);
    expect(code).toBe(0);
    return JSON.parse(stdout).attention.map((each) => each.code);
  };

  test('to failed work, to the last full regrade, and to what it may not look at', async () => {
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
    expect(await attention()).toEqual([
      'failed-work',
      'not-looked-at',
      'regrade-overdue',
      'regrade-findings',
      'answers-changed',
    ]);
  });
});

describe('on a bucket whose events have not started yet', () => {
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
