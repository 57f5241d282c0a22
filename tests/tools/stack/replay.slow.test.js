import { SendMessageCommand } from '@aws-sdk/client-sqs';
import { expect, test } from 'vitest';
import { functionArn } from '../../../scripts/local-cloud/arns.ts';
import { s3Event, useStack } from '../../support/stack.js';
import { FOUR } from '../../support/texts.js';

const stack = useStack({ events: false });
const failureOf = (name) =>
  JSON.stringify({ requestContext: { functionArn: `${functionArn(name)}:$LATEST` }, requestPayload: s3Event('1.in') });

test('replay leaves and names the messages that are not ours, each time, and replays the rest', async () => {
  const { FailureQueueUrl, DeadJobQueueUrl } = stack.cloud.wiring.outputs;
  const send = async (QueueUrl, MessageBody) =>
    (await stack.cloud.sqs.send(new SendMessageCommand({ QueueUrl, MessageBody }))).MessageId;
  const foreign = [];
  for (const body of [
    'hello\nthere',
    '{}',
    '{"requestContext":{"functionArn":{"toString":1}}}',
    'null',
    failureOf('another-service'),
  ]) {
    foreign.push(await send(FailureQueueUrl, body), await send(DeadJobQueueUrl, body));
  }
  await stack.put('1.in', FOUR);
  await send(FailureQueueUrl, failureOf('late-for-work-local-upload'));

  const { code, stdout } = await stack.cli(['replay']);
  expect(code).toBe(1);
  expect(stdout).toMatch(/^Replayed 1 invocation and started 0 regrades.*\nLeft 10 messages/);
  expect(stdout).toContain(`${foreign[0]} in late-for-work-local-failures: "hello\\nthere"`);
  await stack.cloud.idle();
  expect(await stack.answer('1.ans')).toBe('4\n');

  const again = await stack.cli(['replay', '--json']);
  const { invocations, left, foreign: named } = JSON.parse(again.stdout);
  expect({ code: again.code, invocations, left }).toEqual({ code: 1, invocations: 0, left: 10 });
  expect(named.map(({ id }) => id).sort()).toEqual(foreign.sort());
});
