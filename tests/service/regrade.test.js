import { gzipSync } from 'node:zlib';
import { InvokeCommand, LambdaClient } from '@aws-sdk/client-lambda';
import { expect, test } from 'vitest';
import { clientConfig } from '../../scripts/local-cloud/cloud.ts';
import { readTemplate } from '../../scripts/local-cloud/template.ts';
import { sqsEvent } from '../../scripts/local-cloud/triggers.ts';
import { zip, zipOfOwnShard } from '../support/archives.js';
import { deferred } from '../support/deferred.js';
import { useStack } from '../support/stack.js';
import { ELEVEN, FOUR, NINE, THREE } from '../support/texts.js';

const stack = useStack();
const writesBy = (caller) => stack.calls.filter((call) => call.caller === caller && /Put|Delete/.test(call.action));

async function invoke(payload) {
  const request = { FunctionName: 'late-for-work-local-regrade', Payload: JSON.stringify(payload) };
  const reply = await new LambdaClient(clientConfig(stack.cloud.awsUrl)).send(new InvokeCommand(request));
  return JSON.parse(reply.Payload.transformToString());
}

test('a run by hand over an empty bucket returns its report key, and ends in a report', async () => {
  const { run, report } = await invoke({});
  await stack.cloud.idle();
  expect(await stack.json(report)).toMatchObject({ format: 1, run, complete: true, counts: { tests: 0 } });
  expect(await stack.json('regrades/latest.json')).toEqual({ format: 1, run, report: `regrades/${run}/report.json` });
  expect(writesBy('worker').map(({ resource }) => resource.split('/').at(-1))).toEqual([
    ...['parts', 'report.csv', 'report.html', 'report.json', 'latest.json', 'latest-full.json', 'counter'],
    run,
  ]);
});

test.each([{ dryrun: true }, { dryRun: 'yes' }, { prefix: 5 }, []])('the payload %j is refused', async (payload) => {
  expect(await invoke(payload)).toMatchObject({ errorType: 'RequestError' });
});

test('a dry run reports what a real run then mends, after which nothing differs', async () => {
  await stack.upload({
    'r/edited.in': ELEVEN,
    'r/edited.ans': '11\n',
    'r/lost.in': THREE,
    'r/wrong.in': FOUR,
    'r/wrong.out': '5\n',
    'r/bad.in': 'x',
    'r/twin.in': NINE,
    'r/twin.in.gz': gzipSync(FOUR),
    'r/pack.zip': zip({ '1.in': NINE, 'notes.md': '' }),
    'r/solution.cpp': '',
    'r/orphan.ans': '1\n',
    'elsewhere.in': FOUR,
  });
  await stack.output.overwrite('answers/r/edited.ans', '12\n');
  await stack.output.overwrite('answers/r/bad.ans', '7\n');
  await stack.output.overwrite('results/r/pack.zip/1.in.json', 'not JSON');
  await stack.output.delete('answers/r/lost.ans');
  const counts = { tests: 7, solved: 4, match: 1, mismatch: 1, invalid: 1, skipped: 3, failed: 0, sharedAnswers: 2 };
  const findings = {
    complete: true,
    counts: { ...counts, changed: 3, repaired: 1 },
    changed: [
      { input: 'r/bad.in', before: { answer: 7, verdict: 'invalid' }, after: { answer: null, verdict: 'invalid' } },
      { input: 'r/edited.in', before: { answer: 12, verdict: 'match' }, after: { answer: 11, verdict: 'match' } },
      { input: 'r/pack.zip/1.in', before: { verdict: 'unreadable' }, after: { answer: 9, verdict: 'solved' } },
    ],
    repaired: [{ input: 'r/lost.in', before: { answer: null }, after: { answer: 3 } }],
    mismatches: [{ input: 'r/wrong.in', answer: 4, expected: '5' }],
    skipped: [
      { name: 'r/orphan.ans', reason: 'answer-without-test' },
      { name: 'r/pack.zip/notes.md', reason: 'not-a-test' },
      { name: 'r/solution.cpp', reason: 'not-a-test' },
    ],
    warnings: [
      { code: 'answer-without-test' },
      { code: 'missing-answers', message: expect.stringContaining('3 tests') },
    ],
    invalid: [{ input: 'r/bad.in', message: expect.stringContaining('"x"') }],
    sharedAnswers: [{ input: 'r/twin.in', sharesAnswerWith: ['r/twin.in.gz'] }, { input: 'r/twin.in.gz' }],
  };
  const mends = () => writesBy('worker').filter(({ resource }) => /-output\/(answers|results)/.test(resource));

  expect(await stack.regrade({ prefix: 'r/', dryRun: true })).toMatchObject({ ...findings, dryRun: true });
  expect(mends()).toEqual([]);
  expect(await stack.regrade({ prefix: 'r/' })).toMatchObject({ ...findings, dryRun: false });
  expect(mends()).toHaveLength(4);
  expect(await stack.answer('r/edited.ans')).toBe('11\n');
  expect(await stack.answer('r/bad.ans')).toBe(undefined);
  const again = await stack.regrade({ prefix: 'r/' });
  expect(again.counts).toEqual({ ...counts, changed: 0, repaired: 0 });
  expect(again.csv.length).toBe(7);
  expect(mends().length).toBe(4);
});

test('every metric that an alarm watches is published, under its namespace and dimension', () => {
  const published = stack.logs
    .filter(({ line }) => line.includes('RegradeChanged'))
    .map(({ line }) => JSON.parse(line));
  expect(published.map((each) => [each.RegradeChanged, each.RegradeMismatches, each.FullRegrades])).toEqual([
    [0, 0, 1],
    [3, 1, 0],
    [3, 1, 0],
    [0, 1, 0],
  ]);
  const [{ Namespace, Dimensions, Metrics }] = published[0]._aws.CloudWatchMetrics;
  const alarms = Object.values(readTemplate().resources.Resources).filter(
    (each) => each.Properties?.Namespace === Namespace && each.Properties.MetricName !== 'EndpointClosed', // the budget's
  );
  expect(alarms.length).toBe(4);
  expect(Dimensions).toEqual([['service']]);
  for (const { Properties } of alarms) {
    expect(Metrics.map(({ Name }) => Name)).toContain(Properties.MetricName);
    expect(Properties.Dimensions).toEqual([{ Name: 'service', Value: published[0].service }]);
  }
});

test('a prefix that matches no test says so, and is not the latest run', async () => {
  const latest = await stack.json('regrades/latest.json');
  const { run } = await stack.regrade({ prefix: 'typo/' });
  expect(await stack.text(`regrades/${run}/report.html`)).toContain('<h1>No test was found</h1>');
  expect(await stack.json('regrades/latest.json')).toEqual(latest);
});

test('a test that cannot be read is listed as failed, and the rest of its shard is graded', async () => {
  await stack.upload({ 'f/1.in': ELEVEN, 'f/2.in': THREE });
  stack.intercept = (call) => (call.key === 'f/1.in' ? call.fail(403) : undefined);
  expect(await stack.regrade({ prefix: 'f/' })).toMatchObject({
    complete: true,
    counts: { tests: 2, solved: 1, failed: 1 },
    failures: [{ input: 'f/1.in', message: expect.stringContaining('AccessDenied') }],
  });
});

test('a worker reports only the jobs of a batch that failed', async () => {
  const message = (MessageId, Body) => ({
    MessageId,
    Body,
    ReceiptHandle: 'x',
    Attributes: { ApproximateReceiveCount: '1' },
  });
  const event = sqsEvent('jobs', [message('a', 'not JSON'), message('b', '{"run":"closed","shard":"000000"}')]);
  expect((await stack.cloud.functions.worker.invoke(event)).value).toEqual({
    batchItemFailures: [{ itemIdentifier: 'a' }],
  });
});

test('a shard that SQS keeps refusing is reported missing, and the rest of its batch is graded', async () => {
  await stack.upload({ 'refused/1.in': ELEVEN, 'refused/2.zip': zipOfOwnShard({ '1.in': THREE }) });
  const refuse = (call) => {
    if (call.sqs !== 'SendMessageBatch' || !call.body.includes('refused/1.in')) return undefined;
    const { Entries, ...request } = JSON.parse(call.body);
    const [{ Id }, ...others] = Entries;
    const sent = others.length > 0 && call.fetch(Buffer.from(JSON.stringify({ ...request, Entries: others })));
    const body = JSON.stringify({ Successful: [], Failed: [{ Id, Code: 'InternalError', SenderFault: false }] });
    return Promise.resolve(sent).then(() => call.reply({ status: 200, headers: {}, body }));
  };
  // The other shard is still pending when the lister gives up.
  const { promise: givenUp, resolve: giveUp } = deferred();
  stack.intercept = (call) => {
    if (call.method === 'DELETE' && call.key.endsWith('/pending/listing')) giveUp();
    return call.key === 'refused/2.zip' ? givenUp.then(call.pass) : refuse(call);
  };
  expect(await stack.regrade({ prefix: 'refused/' })).toMatchObject({
    complete: false,
    counts: { solved: 1, failed: 1 },
    missing: [{ first: 'refused/1.in', reason: expect.stringContaining('could not be queued') }],
  });
});
