import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { Bucket, MovedError } from '../../lib/service/storage/bucket.ts';
import { s3Client } from '../../lib/service/storage/clients.ts';
import manifest from '../../package.json' with { type: 'json' };
import { clientConfig } from '../../scripts/local-cloud/cloud.ts';
import { zip } from '../support/archives.js';
import { s3Event, useStack } from '../support/stack.js';
import { ELEVEN, FOUR, THREE, textOfKind } from '../support/texts.js';

const stack = useStack();
const invoke = (event) => stack.cloud.functions.upload.invoke(event);

test('an uploaded test gets its answer and its result', async () => {
  await stack.upload({ 'first/1.in': ELEVEN });
  expect(await stack.answer('first/1.ans')).toBe('11\n');
  expect(await stack.result('first/1.in')).toEqual({
    format: 1,
    input: 'first/1.in',
    verdict: 'solved',
    solver: `late-for-work@${manifest.version}`,
    ...{ answer: 11, start: 1, moving: 10, waiting: 1, n: 5, t: 10, warnings: [] },
    answerName: 'first/1.ans',
    sources: { 'first/1.in': { etag: expect.stringMatching(/^[0-9a-f]{32}$/), modified: expect.any(String) } },
  });
  const logs = stack.logs.map(({ line }) => JSON.parse(line));
  expect(logs).toContainEqual(expect.objectContaining({ level: 'INFO', message: 'Graded', key: 'first/1.in' }));
  expect(logs).toContainEqual(expect.objectContaining({ _aws: expect.anything(), Tests: 1 }));
});

test('deleting an expected answer changes the verdict, and deleting a test leaves its outputs', async () => {
  await stack.upload({ 'gone/1.in': ELEVEN, 'gone/1.ans': '12\n' });
  await stack.input.delete('gone/1.ans');
  await stack.cloud.idle();
  await stack.input.delete('gone/1.in');
  await stack.cloud.idle();
  expect(await stack.answer('gone/1.ans')).toBe('11\n');
  expect((await stack.result('gone/1.in')).verdict).toBe('solved');
});

test('an archive that we cannot open gets a result that says so', async () => {
  await stack.upload({ 'odd/tests.7z': 'x' });
  const { error } = await stack.result('odd/tests.7z');
  expect(error).toMatchObject({ code: 'unsupported-archive', message: expect.stringContaining('.zip, .tar') });
});

test('a test that is replaced by prose loses its outputs', async () => {
  await stack.upload({ 'prose/a.txt': ELEVEN });
  expect(await stack.answer('prose/a.txt.ans')).toBe('11\n');
  await stack.upload({ 'prose/a.txt': 'To do.' });
  expect(await stack.answer('prose/a.txt.ans')).toBe(undefined);
  expect(await stack.result('prose/a.txt')).toBe(null);
});

describe('a failure', () => {
  test('of one record does not stop the others, and a test event is no failure', async () => {
    await stack.upload({ 'records/1.in': ELEVEN });
    await stack.output.delete('answers/records/1.ans');
    const event = s3Event('records/1.in');
    event.Records.unshift({ s3: { object: { key: '%zz.in' } } }, {});
    expect((await invoke(event)).error.errorType).toBe('AggregateError');
    expect(await stack.answer('records/1.ans')).toBe('11\n');
    expect((await invoke({ Event: 's3:TestEvent' })).error).toBeUndefined();
  });

  test.each([
    ['cut.in', textOfKind('random', 50)],
    ['cut2.in.gz', gzipSync(textOfKind('random', 50))],
    ['cut.zip', zip({ '1.in': FOUR })],
  ])('to read all of %s is retried, never called invalid', async (key, body) => {
    let cuts = 0;
    stack.intercept = (call) => (call.key === key && cuts++ === 0 ? call.fetch().then(call.cut) : undefined);
    await stack.upload({ [key]: body });
    expect(cuts).toBe(2);
    expect((await stack.result(key)).error).toBeUndefined();
  });

  test('that lasts is tried three times, lands in the failure queue, and can be replayed', async () => {
    let tries = 0;
    stack.intercept = (call) => (call.key === 'down/1.in' && ++tries ? call.fail(403) || true : undefined);
    await stack.upload({ 'down/1.in': THREE });
    expect(tries).toBe(3);
    expect(await stack.queueLength('failures')).toBe(1);
    expect(await stack.result('down/1.in')).toBe(null);

    expect(stack.logs.map(({ line }) => line)).toContainEqual(
      expect.stringMatching(/ERROR Invoke Error .*Could not grade/),
    );

    // A poll can come back empty while the queue holds messages.
    let polls = 0;
    const isEmptyPoll = (call) => call.sqs === 'ReceiveMessage' && call.body.includes('-failures') && polls++ < 4;
    const invoked = [];
    stack.intercept = (call) => {
      if (call.key.startsWith('functions/')) invoked.push(call.key.split(':function:')[1]);
      return isEmptyPoll(call) ? call.reply({ status: 200, headers: {}, body: '{}' }) : undefined;
    };
    expect(await stack.cli(['replay'])).toEqual({
      code: 0,
      stdout: 'Replayed 1 invocation and started 0 regrades. Work that fails again will come back to the queue.\n',
      stderr: '',
    });
    expect(invoked).toEqual(['late-for-work-local-upload/invocations']);
    await stack.cloud.idle();
    expect(await stack.answer('down/1.ans')).toBe('3\n');
    expect(await stack.queueLength('failures')).toBe(0);
  });

  test('by a process killed between its writes is mended by the retry', async () => {
    let killed = false;
    stack.intercept = (call) => {
      if (killed || call.method !== 'PUT' || call.key !== 'results/killed/1.in.json') return undefined;
      killed = true;
      stack.cloud.functions.upload.kill();
      return true;
    };
    await stack.upload({ 'killed/1.in': FOUR });
    expect(killed).toBe(true);
    expect((await stack.result('killed/1.in')).answer).toBe(4);
  });
});

test('a write that always meets another is given up after ten tries', async () => {
  let tries = 0;
  stack.intercept = (call) => {
    if (call.key !== 'contested') return undefined;
    tries++;
    return Promise.resolve(call.fail(409));
  };
  const bucket = new Bucket(s3Client(clientConfig(stack.proxy.url)), stack.output.name);
  await expect(bucket.createIfMissing('contested', '')).rejects.toThrow(MovedError);
  expect(tries).toBe(10);
});

test('an answer is stored as plain text, whatever its name ends in', async () => {
  const types = [];
  stack.intercept = (call) => {
    if (call.method === 'PUT' && call.key.startsWith('answers/typed/')) types.push(call.headers['content-type']);
  };
  await stack.upload({ 'typed/road.in.html': FOUR });
  expect(await stack.answer('typed/road.out.html')).toBe('4\n');
  expect(types).toEqual(['text/plain; charset=utf-8']);
});
