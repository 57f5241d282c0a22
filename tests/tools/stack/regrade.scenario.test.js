import { beforeAll, describe, expect, test } from 'vitest';
import { connect } from '../../../lib/tools/client/connect.ts';
import { regrade } from '../../../lib/tools/client/regrade.ts';
import { settingsFor } from '../../../lib/tools/client/settings.ts';
import { zipOfOwnShard } from '../../support/archives.js';
import { filesIn, useFolders } from '../../support/commands.js';
import { deferred } from '../../support/deferred.js';
import { BATCH } from '../../support/small-batch.js';
import { readCsv, useStack } from '../../support/stack.js';
import { ELEVEN, FOUR } from '../../support/texts.js';

const stack = useStack();
const newFolder = useFolders();

beforeAll(() => stack.upload(BATCH));

test('regrade prints what differs, mends it unless it is a dry run, and saves the report', async () => {
  await stack.output.overwrite('answers/r/1.ans', '12\n');
  expect(await stack.cliJson('regrade', 'r/', '--dry-run')).toMatchObject({
    code: 1,
    dryRun: true,
    changed: [{ input: 'r/1.in' }],
  });
  expect(await stack.answer('r/1.ans')).toBe('12\n');
  const cwd = newFolder();
  const { code, stdout } = await stack.cli(['regrade', 'r/', '--report', 'r.csv'], { cwd });
  expect(code).toBe(1);
  expect(stdout).toMatch(/r\/1\.in +before: 12[\s\S]*r\/9\.out[\s\S]*now mended/);
  expect(readCsv(filesIn(cwd)['r.csv']).length).toBe(3);
  expect(await stack.answer('r/1.ans')).toBe('11\n');
  expect((await stack.cli(['regrade', 'r/'])).code).toBe(0);
});

describe('regrade --show', () => {
  const fresh = useStack();

  test('says so before any run has finished, and of a run that there is not', async () => {
    const refusal = (words) => ({ code: 2, stderr: expect.stringContaining(words) });
    expect(await fresh.cli(['regrade', '--show'])).toMatchObject(refusal('No regrade has finished'));
    expect(await fresh.cli(['regrade', '--show', 'typo'])).toMatchObject(refusal('"typo" has no report'));
  });

  test('starts nothing, prints the newest run or the one named, and exits as that did', async () => {
    await fresh.upload({ '1.in': ELEVEN });
    await fresh.output.overwrite('answers/1.ans', '12\n');
    const { csv, ...mending } = await fresh.regrade({});
    const newest = await fresh.regrade({});
    fresh.intercept = (call) => (call.key.startsWith('functions/') ? Promise.resolve(call.fail(403)) : undefined);
    expect(await fresh.cli(['regrade', '--show'])).toMatchObject({
      code: 0,
      stdout: expect.stringContaining(newest.run),
    });

    const cwd = newFolder();
    const { code, stdout } = await fresh.cli(['regrade', '--show', mending.run, '--json', '--report', 'r.csv'], {
      cwd,
    });
    expect(code).toBe(1);
    expect(JSON.parse(stdout)).toEqual(mending);
    expect(readCsv(filesIn(cwd)['r.csv'])).toEqual(csv);
  });

  test('full passes over dry runs, and runs of a prefix', async () => {
    const { run } = await fresh.regrade({});
    await fresh.regrade({ dryRun: true });
    await fresh.regrade({ prefix: '1' });
    expect(JSON.parse((await fresh.cli(['regrade', '--show', 'full', '--json'])).stdout).run).toBe(run);
  });
});

describe('while a long regrade holds every worker', () => {
  const busy = useStack({ params: { regradeConcurrency: '2' } });

  test('check passes, and the progress counts tests', async () => {
    // An archive ends a shard, so these make eight.
    for (const name of 'abcd') {
      await busy.upload({
        [`${name}1.in`]: FOUR,
        [`${name}2.in`]: FOUR,
        [`${name}3.zip`]: zipOfOwnShard({ '1.in': FOUR }),
      });
    }
    const { promise: released, resolve: release } = deferred();
    busy.intercept = (call) => (/^[a-d]\d\./.test(call.key) ? released.then(call.pass) : undefined);
    const target = { local: true, endpointUrl: busy.cloud.awsUrl };
    const connected = await connect(target, await settingsFor(target, {}), 'outputs');
    const { promise: firstProgress, resolve } = deferred();
    const watching = { timeout: 900, progressed: (done, total) => resolve({ done, total }) };
    const running = regrade(connected, { prefix: '', dryRun: true }, watching);

    expect(await firstProgress).toEqual({ done: 0, total: 12 });
    expect((await busy.cli(['check', '--timeout', '900'])).stdout).toContain('The stack works');
    release();
    expect((await running).counts.tests).toBe(12);
  });
});
