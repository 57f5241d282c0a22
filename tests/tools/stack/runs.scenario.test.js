/** Reading past regrades: `regrade --list`, `--show`, and what `check` says of them. */
import { readFileSync } from 'node:fs';
import { beforeEach, expect, test } from 'vitest';
import { mapLimited } from '../../../lib/base/concurrency.ts';
import { scheduledEvent } from '../../../scripts/local-cloud/schedule.ts';
import { deferred } from '../../support/deferred.js';
import { useStack } from '../../support/stack.js';
import { ELEVEN } from '../../support/texts.js';

const stack = useStack();
const DAY_MS = 86_400_000;
const listed = async (...args) => (await stack.cliJson('regrade', '--list', ...args)).runs;

/** Stores a copy of a report as that of a run some days ago, and returns the run's name. */
async function backdated({ csv, ...report }, days, fields = {}) {
  const started = new Date(Date.now() - days * DAY_MS).toISOString();
  const run = `${started.replace(/[-:.]/g, '')}-abcdef`;
  await stack.output.overwrite(`regrades/${run}/report.json`, JSON.stringify({ ...report, run, started, ...fields }));
  return run;
}

async function mendingRun(event) {
  await stack.output.overwrite('answers/r/1.ans', '12\n');
  return stack.regrade(event);
}

beforeEach(async () => {
  await mapLimited(await stack.outputKeys('regrades/'), 16, (key) => stack.output.delete(key));
  await stack.upload({ 'r/1.in': ELEVEN });
});

test("a clean run does not hide an earlier one's change, from the list or from check", async () => {
  expect((await stack.cli(['regrade', '--list'])).stdout).toBe('No regrade is on record.\n');
  const dry = await mendingRun({ prefix: 'r/', dryRun: true });
  const mending = await mendingRun(scheduledEvent());
  const clean = await stack.regrade({});
  const lastWeek = await backdated(mending, 6.9, { complete: false });
  const earlier = await backdated(mending, 7.1);
  await backdated(mending, 1, { prefix: 'late-for-work-check/a/' });

  const runs = await listed();
  expect(runs.map(({ run }) => run)).toEqual([clean.run, mending.run, dry.run, lastWeek, earlier]);
  const { run, started, counts } = mending;
  expect(runs[1]).toEqual({ run, started, trigger: 'schedule', prefix: '', dryRun: false, state: 'complete', counts });
  expect((await stack.cli(['regrade', '--list', '4'])).stdout.split('\n')).toEqual([
    expect.stringMatching(/^STARTED +RUN +WHY +FOUND +OF$/),
    expect.stringMatching(/ UTC .* request +1 test +the whole bucket$/),
    expect.stringMatching(/ schedule +1 test, 1 changed +the whole bucket$/),
    expect.stringMatching(/ request +1 test, 1 would be changed +"r\/", as a dry run$/),
    expect.stringMatching(/ 1 test, 1 changed, incomplete /),
    '',
  ]);
  const { code, attention } = await stack.cliJson('check');
  expect(code).toBe(0);
  expect(attention).toEqual(
    [mending.run, lastWeek].map((name) => ({ code: 'answers-changed', message: expect.stringContaining(name) })),
  );
});

test('--show takes the start of a name, or a day as the list prints it, and shows the newest that matches', async () => {
  const report = await stack.regrade({});
  const daysSince = (time) => (Date.now() - Date.parse(time)) / DAY_MS;
  const morning = await backdated(report, daysSince('2023-05-06T03:30Z'));
  const evening = await backdated(report, daysSince('2023-05-06T20:30Z'));
  const shown = async (start) => (await stack.cliJson('regrade', '--show', start)).run;
  expect(await shown('20230506')).toBe(evening);
  expect(await shown('2023-05-06')).toBe(evening);
  expect(await shown('20230506T03')).toBe(morning);
  expect((await stack.cli(['regrade', '--show', '20230507'])).stderr).toContain('are in UTC');
});

test('with the newest report deleted or its pointer spoilt, --show and check take the newest that is left', async () => {
  const full = await stack.regrade({});
  const partial = await stack.regrade({ prefix: 'r/' });
  const newest = await stack.regrade({});
  const expectShown = async (any, ofAll) => {
    expect((await stack.cliJson('regrade', '--show')).run).toBe(any.run);
    expect((await stack.cliJson('regrade', '--show', 'full')).run).toBe(ofAll.run);
    expect((await stack.cliJson('check')).attention).toEqual([]);
  };
  await stack.output.delete(`regrades/${newest.run}/report.json`);
  await expectShown(partial, full);
  await stack.output.overwrite('regrades/latest.json', '{"run": "spoilt"}');
  await stack.output.overwrite('regrades/latest-full.json', '');
  await expectShown(partial, full);
  const { run } = await stack.regrade({});
  expect((await stack.json('regrades/latest.json')).run).toBe(run);
});

test('a run under way is listed, or the list says that it may not look', async () => {
  const done = await stack.regrade({});
  const release = deferred();
  let mayLook = true;
  stack.intercept = (call) => {
    if (call.key === 'r/1.in') return release.promise.then(call.pass);
    if (!mayLook && call.signed.key === 'local' && call.bucket.endsWith('-work'))
      return Promise.resolve(call.fail(403));
  };
  const { run } = (await stack.cloud.functions.regrade.invoke({ prefix: 'r/' })).value;
  const running = {
    run,
    started: expect.any(String),
    trigger: 'request',
    prefix: 'r/',
    dryRun: false,
    state: 'running',
  };
  expect(await listed()).toEqual([running, expect.objectContaining({ run: done.run })]);
  mayLook = false;
  expect(await stack.cli(['regrade', '--list'])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining(done.run),
    stderr: expect.stringContaining('Could not look for runs that are under way'),
  });
  release.resolve();
  await stack.cloud.idle();
});

test("earlier releases' reports are listed, and one that was spoilt by hand is named and passed over", async () => {
  const old = [];
  for (const release of ['0.3.0', '0.4.0', '0.5.0', '0.6.0']) {
    const { output } = JSON.parse(readFileSync(`tests/service/bucket-${release}.json`, 'utf8'));
    for (const [key, text] of Object.entries(output).filter(([name]) => name.endsWith('/report.json'))) {
      await stack.output.overwrite(key, text);
      old.push(JSON.parse(text).run);
    }
  }
  const report = await stack.regrade({});
  // As 0.1.0 and 0.2.0 wrote it.
  const first = await backdated(report, 900, {
    trigger: undefined,
    skipped: undefined,
    warnings: undefined,
    formatWarnings: undefined,
  });
  const spoilt = [await backdated(report, 1, { counts: null }), await backdated(report, 2)];
  await stack.output.overwrite(`regrades/${spoilt[1]}/report.json`, '{"format": 1, "ru');

  const { code, stdout, stderr } = await stack.cli(['regrade', '--list', '--json']);
  expect(code).toBe(0);
  expect(JSON.parse(stdout).runs.map(({ run }) => run)).toEqual([report.run, ...old, first].sort().reverse());
  for (const run of spoilt) expect(stderr).toContain(run);
  const { attention } = await stack.cliJson('check');
  const unseen = attention.filter((each) => each.code === 'not-looked-at').map(({ message }) => message);
  expect(unseen).toEqual(spoilt.map((run) => expect.stringContaining(run)));
});

test('after three years of daily runs, the list takes no more requests than after a fortnight', async () => {
  const report = await stack.regrade({});
  const requestsAfter = async (days) => {
    stack.intercept = undefined;
    await mapLimited(days, 16, (day) => backdated(report, day));
    let requests = 0;
    stack.intercept = () => void requests++;
    expect(await listed()).toHaveLength(14);
    return requests;
  };
  const days = Array.from({ length: 3 * 365 }, (_, i) => i + 1);
  const fortnight = await requestsAfter(days.slice(0, 14));
  expect(await requestsAfter(days.slice(14))).toBe(fortnight);
});

test.each([
  ['r/', '--list'],
  ['--list', '--dry-run'],
  ['--list', '--show'],
  ['--list', '0'],
  ['--list', 'r/'],
])('regrade %s %s is wrong usage, and starts nothing', async (...args) => {
  expect((await stack.cli(['regrade', ...args])).code).toBe(2);
  await stack.cloud.idle();
  expect(await stack.outputKeys('regrades/')).toEqual([]);
});
