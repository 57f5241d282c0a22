import { expect, onTestFinished, test, vi } from 'vitest';
import { SAMPLES } from '../../../lib/core/suite/samples.ts';
import { s3Event } from '../../support/stack.js';
import { jobEvent } from './job-event.js';
import { openLane } from './lane.js';
import { CONTEXT } from './scheduler.js';
import { invoke, storeWrongAnswer } from './staging.js';

test('an answer is reported as changed when one copy of its job mends it and another reports it failed', async () => {
  const lane = await openLane({ regrade: 1, worker: 2 });
  onTestFinished(() => lane.close());
  const [lister, first, second] = lane.slots;
  await storeWrongAnswer(lane);
  const jobs = [];
  await invoke(lister, {}, jobs);
  const concluding = ({ method, key }) => method === 'PUT' && key.includes('/outcomes/');
  const failing = await invoke(first, jobEvent(jobs[0], 3), jobs, concluding, 'a.in');
  const mending = await invoke(second, jobEvent(jobs[0]), jobs, concluding);
  await failing.finish();
  await mending.finish();
  await invoke(first, jobEvent(jobs[1]), []);

  const { counts, changed } = JSON.parse(
    (await lane.output.read(`regrades/${JSON.parse(jobs[0]).run}/report.json`)).text,
  );
  expect(counts).toMatchObject({ tests: 1, failed: 1 });
  expect(changed).toMatchObject([{ input: 'a.in', before: { answer: 999 }, after: { answer: 11 } }]);
});

test('past its deadline, a run grades none of its waiting shards, and the next job writes its report', async () => {
  const lane = await openLane({ regrade: 1, worker: 1 });
  onTestFinished(() => lane.close());
  const [lister, worker] = lane.slots;
  for (let i = 10; i < 30; i++) await lane.input.overwrite(`${i}.zip`, Buffer.alloc(256 << 10));
  const jobs = [];
  await invoke(lister, {}, jobs);
  await invoke(worker, jobEvent(jobs[0]), []);
  await lane.passDeadlines();
  await invoke(worker, jobEvent(jobs[1]), []);

  const report = JSON.parse((await lane.output.read(`regrades/${JSON.parse(jobs[0]).run}/report.json`)).text);
  expect(report).toMatchObject({ complete: false, counts: { invalid: 1, failed: 19 } });
  for (const job of jobs.slice(2)) await invoke(worker, jobEvent(job), []);
  expect((await lane.output.list('results/')).map(({ key }) => key)).toEqual(['results/10.zip.json']);
});

test('a deadline that falls within a shard leaves the rest of it ungraded', async () => {
  const lane = await openLane({ regrade: 1, worker: 1 });
  onTestFinished(() => lane.close());
  onTestFinished(() => vi.useRealTimers());
  const [lister, worker] = lane.slots;
  for (let i = 10; i < 30; i++) await lane.input.overwrite(`${i}.in`, SAMPLES['sample-1']);
  const jobs = [];
  await invoke(lister, {}, jobs);
  const grading = await invoke(worker, jobEvent(jobs[0]), jobs, ({ key }) => key.endsWith('.in'));
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 481 * 60_000, shouldAdvanceTime: true });
  await grading.finish();
  await invoke(worker, jobEvent(jobs[1]), []);

  const report = JSON.parse((await lane.output.read(`regrades/${JSON.parse(jobs[0]).run}/report.json`)).text);
  expect(report).toMatchObject({ counts: { solved: 8, failed: 12 }, missing: [{ first: '18.in', last: '29.in' }] });
});

test('a worker mends its own stale write even when its shard has been concluded meanwhile', async () => {
  const lane = await openLane({ regrade: 1, worker: 2, upload: 1 });
  onTestFinished(() => lane.close());
  const [lister, slow, closer, uploader] = lane.slots;
  await lane.input.overwrite('a.in', SAMPLES['sample-1']);
  const jobs = [];
  await invoke(lister, {}, jobs);
  const writing = await invoke(
    slow,
    jobEvent(jobs[0]),
    [],
    ({ method, key }) => method === 'PUT' && key === 'answers/a.ans',
  );
  await lane.input.overwrite('a.in', 'junk');
  await invoke(uploader, s3Event('a.in'), []);
  await lane.passDeadlines();
  await invoke(closer, jobEvent(jobs[0]), []);
  await writing.finish();
  expect(writing.wasHeld).toBe(true);
  expect(await lane.output.read('answers/a.ans')).toBe(undefined);
});

test('a regrade reports the answer that it takes from a file that is no longer a test', async () => {
  const lane = await openLane({ regrade: 1, worker: 1, upload: 1 });
  onTestFinished(() => lane.close());
  const [lister, worker, uploader] = lane.slots;
  await lane.input.overwrite('a.txt', SAMPLES['sample-1']);
  await invoke(uploader, s3Event('a.txt'), []);
  await lane.input.overwrite('a.txt', 'Prose, whose event is lost.');
  const jobs = [];
  await invoke(lister, {}, jobs);
  for (const job of jobs) await invoke(worker, jobEvent(job), jobs);
  expect(JSON.parse((await lane.output.read(`regrades/${JSON.parse(jobs[0]).run}/report.json`)).text)).toMatchObject({
    counts: { tests: 0, skipped: 1, changed: 1 },
    changed: [{ input: 'a.txt', before: { answer: 11 }, after: { answer: null, verdict: 'skipped' } }],
  });
});

test('a test that is replaced while its neighbours are being written gets the newer answer', async () => {
  const lane = await openLane({ regrade: 1, worker: 1 });
  onTestFinished(() => lane.close());
  const [lister, worker] = lane.slots;
  for (const name of ['a', 'b', 'c']) await lane.input.overwrite(`${name}.in`, SAMPLES['sample-1']);
  await lane.output.overwrite('answers/b.ans', '999\n');
  const jobs = [];
  await invoke(lister, {}, jobs);
  const writing = await invoke(
    worker,
    jobEvent(jobs[0]),
    [],
    ({ method, key }) => method === 'PUT' && key === 'answers/c.ans',
  );
  await lane.input.overwrite('c.in', SAMPLES['sample-2']);
  await writing.finish();
  expect(writing.wasHeld).toBe(true);
  const answers = ['a', 'b', 'c'].map(async (name) => (await lane.output.read(`answers/${name}.ans`)).text);
  expect(await Promise.all(answers)).toEqual(['11\n', '11\n', '3\n']);
});

test('an output that appears after its shard was listed is read before it is replaced', async () => {
  const lane = await openLane({ regrade: 1, worker: 1 });
  onTestFinished(() => lane.close());
  const [lister, worker] = lane.slots;
  await lane.input.overwrite('a.in', SAMPLES['sample-1']);
  const jobs = [];
  await invoke(lister, {}, jobs);
  const reading = await invoke(worker, jobEvent(jobs[0]), jobs, ({ key }) => key === 'a.in');
  await lane.output.overwrite('answers/a.ans', '999\n');
  await reading.finish();
  await invoke(worker, jobEvent(jobs[1]), []);
  const { changed } = JSON.parse((await lane.output.read(`regrades/${JSON.parse(jobs[0]).run}/report.json`)).text);
  expect(changed).toMatchObject([{ input: 'a.in', before: { answer: 999 }, after: { answer: 11 } }]);
});

test('report jobs that overlap emit the metrics once, and so does the retry of one that died before it could', async () => {
  const lane = await openLane({ regrade: 1, worker: 2 }, {}, { POWERTOOLS_METRICS_DISABLED: 'false' });
  onTestFinished(() => lane.close());
  const [lister, first, second] = lane.slots;
  const printed = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
  onTestFinished(() => printed.mockRestore());
  const emitted = () => printed.mock.calls.filter(([line]) => String(line).includes('"FullRegrades":1')).length;
  const reportJob = async () => {
    const jobs = [];
    await invoke(lister, {}, jobs);
    return jobs[0];
  };

  const job = await reportJob();
  const slow = await invoke(first, jobEvent(job), [], ({ key }) => key.endsWith('report.html'));
  await invoke(second, jobEvent(job), []);
  await slow.finish();
  expect(slow.wasHeld).toBe(true);
  expect(emitted()).toBe(1);

  const next = await reportJob();
  first.onCall = async (call) => {
    const reply = await call.fetch();
    return call.key.endsWith('/counter') ? call.fail(403) : call.reply(reply);
  };
  await first.handler(jobEvent(next), CONTEXT).catch(() => {});
  expect(emitted()).toBe(1);
  await invoke(second, jobEvent(next, 2), []);
  expect(emitted()).toBe(2);
});
