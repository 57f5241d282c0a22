import { expect, onTestFinished, test, vi } from 'vitest';
import { SAMPLES } from '../../../lib/core/suite/samples.ts';
import { deferred } from '../../support/deferred.js';
import { readCsv, s3Event } from '../../support/stack.js';
import { IS_LONG } from './harness.js';
import { jobEvent } from './job-event.js';
import { openLane } from './lane.js';
import { CONTEXT } from './scheduler.js';

/** Invokes a function and holds it after so many requests, or at one that `hold` picks. The jobs that it sends are added to `jobs`. */
async function invoke(slot, event, jobs, hold = Infinity, unreadable = null) {
  const held = deferred();
  const released = deferred();
  let made = 0;
  slot.onCall = async (call) => {
    if (call.key === unreadable) return call.fail(403);
    if (typeof hold === 'function' ? hold(call) : made++ >= hold) {
      held.resolve(true);
      await released.promise;
    }
    if (call.sqs) jobs.push(...JSON.parse(call.body).Entries.map(({ MessageBody }) => MessageBody));
    call.reply(await call.fetch());
  };
  const ended = slot.handler(event, CONTEXT).then(() => false);
  const finish = () => {
    released.resolve();
    return ended;
  };
  return { wasHeld: await Promise.race([held.promise, ended]), finish };
}

async function storeWrongAnswer(lane) {
  await lane.clear();
  await lane.input.overwrite('a.in', SAMPLES['sample-1']);
  await lane.output.overwrite('answers/a.ans', '999\n');
}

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

test.runIf(IS_LONG).each([
  ['after its shard is graded', {}],
  ['while its shard is graded', { workerRequests: 2 }],
  ['twice at once', { twice: true }],
  ['twice, around a change', { twice: true, workerRequests: 2 }],
])('wherever a deadline overtakes the lister, a report written %s is sound', async (_, { twice, workerRequests }) => {
  const lane = await openLane({ regrade: 1, worker: 3 });
  onTestFinished(() => lane.close());
  const [lister, closer, secondCloser, worker] = lane.slots;
  const endings = new Set();

  /** The lister and the report each get so far; then the lister ends, its shard starts, and the report ends. */
  async function overtake(listerRequests, closerRequests) {
    await storeWrongAnswer(lane);
    const jobs = [];
    const listing = await invoke(lister, {}, jobs, listerRequests);
    const run = (await lane.work.list('open/'))[0].key.slice('open/'.length);
    const reportJob = jobEvent(JSON.stringify({ run }));
    const closing = await invoke(closer, reportJob, jobs, closerRequests);
    await listing.finish();
    const shard = jobs.find((body) => JSON.parse(body).shard);
    const grading = shard && (await invoke(worker, jobEvent(shard), [], workerRequests));
    if (twice) {
      await invoke(secondCloser, reportJob, []);
      await grading?.finish();
    }
    await closing.finish();
    await grading?.finish();

    const read = async (name) => (await lane.output.read(`regrades/${run}/report.${name}`)).text;
    const { complete, changed, counts } = JSON.parse(await read('json'));
    const mended = (await lane.output.read('answers/a.ans')).text === '11\n';
    const where = `after ${listerRequests} and ${closerRequests} requests`;
    if (mended) expect(changed, `changes ${where}`).toHaveLength(1);
    const rows = readCsv(await read('csv'));
    const inCsv = [rows.length, rows.filter(({ change }) => change).length];
    expect(inCsv, `rows ${where}`).toEqual([counts.tests, changed.length]);
    if (complete) expect([counts.solved, mended], `tests ${where}`).toEqual([1, true]);
    endings.add(complete ? 'complete' : 'incomplete');
    return { listerHeld: listing.wasHeld, closerHeld: closing.wasHeld };
  }

  const TO_OPEN_A_RUN = 2;
  for (let listed = TO_OPEN_A_RUN, last = { listerHeld: true }; last.listerHeld; listed++) {
    let closed = 0;
    do last = await overtake(listed, closed++);
    while (last.closerHeld);
  }
  expect([...endings].sort()).toEqual(workerRequests ? ['incomplete'] : ['complete', 'incomplete']);
});

test('past its deadline, a run grades none of its waiting shards, and the next job writes its report', async () => {
  const lane = await openLane({ regrade: 1, worker: 1 });
  onTestFinished(() => lane.close());
  const [lister, worker] = lane.slots;
  for (let i = 10; i < 30; i++) await lane.input.overwrite(`${i}.zip`, '');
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
