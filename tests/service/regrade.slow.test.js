import { expect, test } from 'vitest';
import { mapLimited } from '../../lib/base/concurrency.ts';
import { runScript } from '../support/commands.js';
import { useStack } from '../support/stack.js';
import { ELEVEN, FOUR, THREE } from '../support/texts.js';
import { until } from '../support/until.js';

const stack = useStack();

test('a shard that kills its workers is named in an incomplete report, dead-lettered, and can be replayed', async () => {
  await stack.upload({ 'k/shard/1.in': ELEVEN, 'k/shard/2.in': THREE });
  await stack.output.overwrite('answers/k/shard/1.ans', '0\n');
  stack.intercept = (call) => (call.key === 'k/shard/1.in' ? stack.cloud.functions.worker.kill() || true : undefined);
  expect(await stack.regrade({ prefix: 'k/' })).toMatchObject({
    complete: false,
    counts: { tests: 2, failed: 2 },
    missing: [{ first: 'k/shard/1.in', last: 'k/shard/2.in', keys: 2 }],
  });
  expect(await stack.queueLength('dead-jobs')).toBe(1);

  stack.intercept = undefined;
  const asNpmRunsIt = ['replay', '--stage', 'local', '--endpoint-url', stack.cloud.awsUrl, '--json'];
  expect(JSON.parse((await runScript('dist/cli.js', asNpmRunsIt)).stdout)).toMatchObject({
    invocations: 0,
    regrades: 1,
  });
  await until(async () => (await stack.answer('k/shard/1.ans')) === '11\n');
  await stack.cloud.idle();
});

test('a listing that runs out of time says where it stopped', async () => {
  for (let i = 0; i < 1001; i++) await stack.put(`long/${String(i).padStart(4, '0')}.md`, '');
  await stack.cloud.idle();
  const { spec } = stack.cloud.functions.regrade;
  const { timeoutMs } = spec;
  spec.timeoutMs = 50_000;
  const report = await stack.regrade({ prefix: 'long/' });
  spec.timeoutMs = timeoutMs;
  expect(report).toMatchObject({ complete: false, counts: { skipped: 1000 }, missing: [{ after: 'long/0999.md' }] });
});

test('a run in which most tests failed does not count for the overdue alarm', async () => {
  await mapLimited(await stack.input.list(''), 16, ({ key }) => stack.input.delete(key));
  await stack.upload({ 'most/1.in': ELEVEN, 'most/2.in': THREE, 'most/3.in': THREE });
  const counted = async (failing) => {
    stack.intercept = (call) => (failing.includes(call.key) ? Promise.resolve(call.fail(403)) : undefined);
    const metrics = () => stack.logs.filter(({ line }) => line.includes('FullRegrades'));
    const before = metrics().length;
    await stack.regrade({});
    await until(() => metrics().length > before);
    return JSON.parse(metrics().at(-1).line).FullRegrades;
  };
  expect(await counted(['most/1.in', 'most/2.in'])).toBe(0);
  expect(await counted(['most/1.in'])).toBe(1);
});

test.each([
  ['a folder for each test', (i) => [`own/Test${i}/road.inp`, `own/Test${i}/road.out`]],
  ['in and out folders', (i) => [`twins/in/${i}.txt`, `twins/out/${i}.txt`]],
])('with %s, a run with nothing to mend reads each file once, and lists little', async (_, keysOf) => {
  const pairs = Array.from({ length: 250 }, (_, i) => keysOf(i));
  await mapLimited(pairs, 16, ([test, answer]) => stack.put(answer, '4').then(() => stack.put(test, FOUR)));
  await stack.cloud.idle();
  stack.calls.length = 0;
  const { counts } = await stack.regrade({ prefix: pairs[0][0].replace(/\/.*/, '/') });
  expect(counts).toMatchObject({ match: 250, repaired: 0 });
  const countOf = (start) => stack.calls.filter(({ action }) => action.startsWith(start)).length;
  expect(countOf('s3:') / 250).toBeLessThan(2.3);
  expect(countOf('s3:ListBucket') / 250).toBeLessThan(0.15);
});

test('a run that finds every output missing takes under 3.5 requests to S3 for each test', async () => {
  const keys = Array.from({ length: 100 }, (_, i) => `bulk/test${i}.in`);
  await mapLimited(keys, 16, (key) => stack.put(key, FOUR));
  await stack.cloud.idle();
  for (const top of ['answers', 'results']) {
    await mapLimited(await stack.outputKeys(`${top}/bulk/`), 16, (key) => stack.output.delete(key));
  }
  stack.calls.length = 0;
  const { counts } = await stack.regrade({ prefix: 'bulk/' });
  expect(counts).toMatchObject({ solved: 100, repaired: 100 });
  expect(await stack.outputKeys('answers/bulk/')).toHaveLength(100);
  expect(stack.calls.filter(({ action }) => action.startsWith('s3:')).length).toBeLessThan(350);
});
