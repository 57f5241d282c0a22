import { expect } from 'vitest';
import { sqsEvent } from '../../../scripts/local-cloud/triggers.ts';
import { readCsv } from '../../support/stack.js';
import { jobEvent } from './job-event.js';
import { openLane } from './lane.js';
import { Scheduler } from './scheduler.js';
import { answerNameOf, LARGE_ARCHIVE, World } from './world.js';

export const copies = { upload: 2, regrade: 2, worker: 3 };
/** The large archive makes three shards. The first has two small archives among its loose files. */
const START = {
  'a.in': 1,
  'ans1.txt': 5,
  'b.in': 2,
  'b.zip': { '1.in': 3 },
  'c.zip': { '1.in': 6 },
  [LARGE_ARCHIVE]: { '1.in': 7 },
  'in1.txt': 5,
  'x.in': 4,
};
const TESTS = ['a.in', 'b.in', 'b.zip/1.in', 'c.zip/1.in', 'd.zip/1.in', 'in1.txt', 'x.in'];
const sourceOf = (test) => test.split('/')[0];
const answerKey = (test) => `answers/${answerNameOf(test)}`;

/** Delivers a job as SQS does: again after each failure, five times at most. */
function jobDelivery(Body) {
  let receives = 0;
  return { id: 'worker', event: () => (++receives <= 5 ? jobEvent(Body, receives) : sqsEvent('jobs', [])) };
}

/** Passes jobs on to workers, and sometimes has SQS answer 200 with the first entry failed. */
async function sendJobs(scheduler, call) {
  const request = JSON.parse(call.body);
  // Six refusals in a row would rightly make the run incomplete, and have a test of their own.
  const mayRefuse = scheduler.trace.filter((line) => line === '! failed entry').length < 5;
  const refused = scheduler.random(6) === 0 && mayRefuse ? request.Entries.splice(0, 1) : [];
  if (refused.length > 0) scheduler.note('failed entry');
  const accepted = request.Entries.length > 0 && (await call.fetch(Buffer.from(JSON.stringify(request))));
  for (const { MessageBody } of request.Entries) scheduler.send(jobDelivery(MessageBody));
  const Successful = accepted ? JSON.parse(accepted.body).Successful : [];
  const Failed = refused.map(({ Id }) => ({ Id, Code: 'InternalError', SenderFault: false }));
  return { status: 200, headers: {}, body: Buffer.from(JSON.stringify({ Successful, Failed })) };
}

/** The buckets once START has been uploaded without faults. Every drill begins with a copy. */
let uploaded;
export async function prepareRegrades() {
  uploaded = await uploadStart();
}

async function uploadStart() {
  const lane = await openLane({ upload: 1 });
  const scheduler = Object.assign(new Scheduler(lane, 1, new Set()), { faultsLeft: 0 });
  const world = new World(scheduler);
  for (const [key, value] of Object.entries(START)) await world.change(key, value);
  await scheduler.play();
  await lane.close();
  return lane.snapshot();
}

export async function regrades(scheduler) {
  const { random, pick, lane, faultsLeft } = scheduler;
  const world = new World(scheduler);
  world.files = new Map(Object.entries(START));
  lane.restore(uploaded);

  const damage = new Map(TESTS.map((test) => [test, pick([undefined, 'changed', 'changed', 'repaired'])]));
  for (const [test, kind] of damage) {
    if (kind === 'changed') await lane.output.overwrite(answerKey(test), '999\n');
    if (kind === 'repaired') await lane.output.delete(answerKey(test));
  }

  if (random(2) === 0) await lane.output.delete('archives/c.zip.json');

  const cursed = random(6) === 0;
  const runs = new Set();
  const regressions = [];
  scheduler.watch = (call, id) => {
    if (call.sqs === 'SendMessageBatch') return () => sendJobs(scheduler, call);
    if (id === 'worker' && cursed && call.key === 'x.in') return scheduler.note('a shard that always fails') ?? 'crash';
    if (call.method !== 'PUT') return undefined;
    return async () => {
      const before = id === 'worker' && call.key.startsWith('answers/') && (await lane.output.read(call.key))?.text;
      const response = await call.fetch();
      if (call.key.startsWith('open/')) runs.add(call.key.slice('open/'.length));
      const right = `${world.answerFor(call.key.slice('answers/'.length))}\n`;
      if (response.status === 200 && before === right && String(call.body) !== right) regressions.push(call.key);
      return response;
    };
  };

  const invoke = (event) => () => scheduler.due.push({ id: 'regrade', event: () => event });
  const touched = new Set();
  let fresh = 10; // no answer comes twice, so a newer one can be told from an older
  const edit = () => {
    const key = pick(['b.in', 'b.in', 'b.zip', 'c.in']);
    touched.add(key);
    if (random(5) === 0) return world.change(key, undefined);
    return world.change(key, key === 'b.zip' ? { '1.in': fresh++ } : fresh++);
  };
  const closeOverdue = async () => {
    await lane.passDeadlines();
    invoke({ closeOverdue: true })();
  };
  if (random(3) === 0) scheduler.awaitedCall = ({ method, key }) => method === 'PUT' && key.startsWith('answers/b.');
  const cutShort = random(8) === 0;
  const later = [...Array(random(4)).fill(edit), ...(random(3) === 0 ? [invoke({})] : [])];
  scheduler.actions.push(invoke({}), ...later.reverse(), ...(cutShort ? [closeOverdue] : []));
  await scheduler.play();
  // What the 15-minute drill does for a run whose lister died.
  while ((await lane.work.list('open/')).length > 0) {
    await closeOverdue();
    await scheduler.play();
  }
  if (runs.size > 1) scheduler.note('two runs');

  expect(regressions, 'older answers over newer ones').toEqual([]);
  const reports = [];
  for (const run of runs) reports.push(await expectSoundReport(lane.output, run, touched));
  expect(JSON.parse((await lane.output.read('regrades/latest.json')).text).run).toBe([...runs].sort().at(-1));
  if (cursed) expect(reports.filter(({ complete }) => complete)).toEqual([]);
  // Three faults in a row are all the tries that the SDK gives a page of the listing.
  if (!cursed && !cutShort && faultsLeft < 3) {
    expect(
      reports.some(({ complete }) => complete),
      'a complete run',
    ).toBe(true);
  }

  for (const [test, kind] of damage) {
    if (touched.has(sourceOf(test))) continue;
    const mended =
      kind && (await lane.output.read(answerKey(test)))?.text === `${world.answerFor(answerKey(test).slice(8))}\n`;
    const reported = ['changed', 'repaired'].filter((list) =>
      reports.some((each) => each[list].some(({ input }) => input === test)),
    );
    if (mended || !kind) expect(reported, `how ${test} is reported`).toEqual(kind ? [kind] : []);
  }
  const whole = reports.some(({ complete, counts }) => complete && counts.failed === 0);
  await world.expectSettled(whole ? undefined : touched);
}

async function expectSoundReport(output, run, touched) {
  const read = async (name) => (await output.read(`regrades/${run}/report.${name}`))?.text;
  const report = JSON.parse((await read('json')) ?? 'null');
  expect(report, `the report of ${run}`).not.toBeNull();
  const inputs = readCsv(await read('csv')).map(({ input }) => input);
  const { tests, solved, match, mismatch, invalid, failed, changed } = report.counts;
  expect(inputs.length).toEqual(tests);
  expect(new Set(inputs).size).toEqual(tests);
  expect(solved + match + mismatch + invalid + failed).toEqual(tests);
  expect(report.changed.length).toEqual(changed);
  expect(report.missing.length === 0).toEqual(report.complete);
  if (report.complete && failed === 0) {
    expect(inputs).toEqual(expect.arrayContaining(TESTS.filter((test) => !touched.has(sourceOf(test)))));
  }
  return report;
}
