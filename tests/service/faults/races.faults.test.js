import { expect, onTestFinished, test } from 'vitest';
import { readCsv } from '../../support/stack.js';
import { jobEvent } from './job-event.js';
import { openLane } from './lane.js';
import { invoke, storeWrongAnswer } from './staging.js';

test.each([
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
