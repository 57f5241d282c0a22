import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, test } from 'vitest';
import { connect } from '../../lib/client/connect.ts';
import { regrade } from '../../lib/client/regrade.ts';
import { settingsFor } from '../../lib/client/settings.ts';
import { zip } from '../support/archives.js';
import { cli, filesIn, useFolders } from '../support/commands.js';
import { deferred } from '../support/deferred.js';
import { readCsv, s3Event, useStack } from '../support/stack.js';
import { ELEVEN, FOUR, NINE, THREE } from '../support/texts.js';

const stack = useStack();
const newFolder = useFolders();
const json = async (...args) => {
  const { code, stdout } = await stack.cli([...args, '--json']);
  return { code, ...JSON.parse(stdout) };
};
const BATCH = {
  'r/1.in': ELEVEN,
  'r/1.ans': '11',
  'r/in2.txt': THREE,
  'r/ans2.txt': '3',
  'r/9.out': '1',
  'r/a.zip': zip({ '1.in': NINE }),
};

beforeAll(() => stack.upload(BATCH));

describe('status', () => {
  test("prints push's table and JSON for what is stored, downloads it, and uploads nothing", async () => {
    const cwd = newFolder(BATCH);
    stack.intercept = (call) => (call.method === 'PUT' ? call.fail(403) : undefined);
    const { stdout } = await stack.cli(['push', 'r'], { cwd });
    expect(await stack.cli(['status', './r', '--out', 'got'], { cwd })).toMatchObject({ code: 0, stdout });
    expect(filesIn(`${cwd}/got`)).toEqual({ '1.ans': '11\n', 'in2.txt.ans': '3\n', 'a.zip/1.ans': '9\n' });
    expect(await json('status', 'r/')).toEqual({
      ...(await json('push', `${cwd}/r`)),
      changes: undefined,
      pending: [],
      orphans: [],
    });
  });

  test('calls a test pending when its result was spoilt by hand, whichever field that was', async () => {
    const fields = [
      'input',
      'verdict',
      'answer',
      'answerName',
      'warnings',
      'expected',
      'sharesAnswerWith',
      'error',
      'counts',
      'run',
    ];
    const damages = fields.flatMap((field) => [null, [null], true, {}].map((value) => ({ [field]: value })));
    const keys = damages.map((_, i) => `spoilt/${10 + i}.in`);
    await stack.upload(Object.fromEntries(keys.map((key) => [key, FOUR])));
    for (const [i, key] of keys.entries()) {
      await stack.output.write(`results/${key}.json`, JSON.stringify({ ...(await stack.result(key)), ...damages[i] }));
    }
    expect(await json('status', 'spoilt/')).toMatchObject({ code: 1, pending: keys });
  });

  test('calls a file pending that changes each time it is read', async () => {
    await stack.upload({ 'moving/1.in': FOUR, 'moving/2.txt': 'Hello.' });
    stack.intercept = async (call) => {
      if (call.signed.key === 'local' && call.key === 'moving/2.txt') await stack.put(call.key, crypto.randomUUID());
      return call.pass();
    };
    expect(await json('status', 'moving/')).toMatchObject({
      code: 1,
      counts: { solved: 1 },
      pending: ['moving/2.txt'],
    });
  });

  test('names the answers of deleted tests and archives, and no others', async () => {
    const packed = zip({ '1.in': NINE });
    await stack.upload({
      'o/1.in': FOUR,
      'o/2.in': FOUR,
      'o/3.in': 'bad',
      'o/4.in': FOUR,
      'o/4.dat': FOUR,
      'o/a.zip': packed,
      'o/b.zip': packed,
    });
    for (const name of ['2.in', '3.in', '4.in', 'b.zip']) await stack.input.delete(`o/${name}`);
    await stack.cloud.idle();
    expect(await json('status', 'o/')).toMatchObject({
      code: 0,
      orphans: [
        { input: 'o/2.in', key: 'answers/o/2.ans' },
        { input: 'o/b.zip/1.in', key: 'answers/o/b.zip/1.ans' },
      ],
    });
    expect((await stack.cli(['status', 'o/b'])).stderr).toContain('    answers/o/b.zip/1.ans\n');
  });

  test('--wait ends once the last pending test has its result, or gives up', async () => {
    await stack.upload({ 'w/1.in': FOUR, 'w/a.zip': zip({ '1.in': NINE }) });
    for (const name of ['1.in', 'a.zip']) await stack.output.delete(`results/w/${name}.json`);
    const gaveUp = await stack.cli(['status', 'w/', '--wait', '--timeout', '0.1']);
    expect(gaveUp).toMatchObject({ code: 2, stderr: expect.stringContaining('2 tests still pending') });
    expect(gaveUp.stdout).toContain('2 pending');

    const late = ['w/1.in', 'w/a.zip'];
    let looks = 0;
    stack.intercept = async (call) => {
      const isLook = call.signed.key === 'local' && call.key === 'results/w/a.zip.json';
      if (isLook && ++looks % 3 === 0 && late.length > 0)
        await stack.cloud.functions.upload.invoke(s3Event(late.shift()));
      return call.pass();
    };
    expect(await json('status', 'w/', '--wait')).toMatchObject({ code: 0, counts: { solved: 2 }, pending: [] });
  });

  test('calls a test pending when its result is missing or out of date, or its answer is wrong', async () => {
    await stack.upload({ 'p/1.in': FOUR, 'p/2.txt': FOUR, 'p/3.in': FOUR, 'p/4.in': FOUR, 'p/README.txt': 'Hello.' });
    const stale = await stack.text('results/p/1.in.json');
    await stack.upload({ 'p/1.ans': '5' });
    await stack.output.write('results/p/1.in.json', stale);
    await stack.output.delete('results/p/2.txt.json');
    await stack.output.write('answers/p/3.ans', '9\n');
    const pending = ['p/1.in', 'p/2.txt', 'p/3.in'];
    expect(await json('status', 'p/')).toMatchObject({ code: 1, counts: { solved: 1, skipped: 1 }, pending });
    const cwd = newFolder();
    expect((await stack.cli(['status', 'p/', '--report', 'r.html'], { cwd })).stdout).toContain(
      '4 tests: 1 solved, 3 pending.',
    );
    expect(filesIn(cwd)['r.html']).toMatch(/Needs attention[\s\S]*3 tests without a current result/);
  });
});

test('regrade prints what differs, mends it unless it is a dry run, and saves the report', async () => {
  await stack.output.write('answers/r/1.ans', '12\n');
  expect(await json('regrade', 'r/', '--dry-run')).toMatchObject({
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
    await fresh.output.write('answers/1.ans', '12\n');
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

describe('while a long regrade holds every worker', { tags: 'slow' }, () => {
  const busy = useStack({ params: { regradeConcurrency: '2' } });

  test('check passes, and the progress counts tests', async () => {
    // An archive ends a shard, so these make eight.
    for (const name of 'abcd') {
      await busy.upload({ [`${name}1.in`]: FOUR, [`${name}2.in`]: FOUR, [`${name}3.zip`]: zip({ '1.in': FOUR }) });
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

test.each(['status', 'regrade', 'check', 'replay'])("%s refuses a bucket that is not the stack's", async (command) => {
  expect(await stack.cli([command, '--input-bucket', 'other'])).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(`uses the bucket ${stack.input.name}, not "other"`),
  });
});

test.each(['status', 'regrade'])('%s of a prefix that matches no test is wrong usage', async (command) => {
  expect(await stack.cli([command, 'typo/'])).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining('"typo/"'),
  });
});

test.each([
  [['status'], 'cloudformation:DescribeStacks', (call) => call.body.includes('DescribeStacks')],
  [['status'], 's3:ListBucket', (call) => call.url.includes('list-type')],
  [['status'], 's3:GetObject', (call) => call.key.startsWith('results/')],
  [['regrade'], 'lambda:InvokeFunction', (call) => call.key.startsWith('functions/')],
  [['replay'], 'sqs:ReceiveMessage', (call) => call.sqs === 'ReceiveMessage'],
  [['check'], 's3:PutObject', (call) => call.method === 'PUT'],
])('%j without %s says so in one sentence, and lists it in its help', async (args, permission, isDenied) => {
  stack.intercept = (call) => (call.signed.key === 'local' && isDenied(call) ? call.fail(403) || true : undefined);
  const { code, stderr } = await stack.cli(args);
  expect(code).toBe(2);
  expect(stderr).toMatch(new RegExp(`^These AWS .* they need ${permission}\\.\\n$`));
  const { program } = await import('../../lib/cli/program.ts');
  let help = '';
  const command = program.commands.find((each) => each.name() === args[0]);
  command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
  expect(help).toContain(permission);
});

test("a command takes the profile's region, as a deploy does, and says so", async () => {
  const cwd = newFolder({
    config: '[profile judge]\nregion=eu-central-1\naws_access_key_id=a\naws_secret_access_key=b\n',
  });
  const env = { AWS_CONFIG_FILE: 'config', AWS_REGION: '', AWS_ENDPOINT_URL: stack.cloud.awsUrl };
  const { stderr } = await cli(['status', 'r/', '--stage', 'local', '--profile', 'judge'], { cwd, env });
  expect(stderr).toBe(
    'Using the stack late-for-work-local in eu-central-1 (the region is from the profile "judge").\n',
  );
});

describe('push', () => {
  const quiet = useStack({ events: false });

  test('refuses at once two buckets that no stack connects, and uploads nothing', async () => {
    const cwd = newFolder({ 'never/1.in': FOUR });
    const push = (output) =>
      quiet.cli(['push', 'never', '--input-bucket', quiet.input.name, '--output-bucket', output], { cwd });
    expect((await push(quiet.output.name)).stderr).toContain('No stack watches the bucket');
    expect((await push('late-for-work-local-work')).stderr).toContain('are not the input and output of one stack');
    expect(await quiet.input.list('never/')).toEqual([]);
  });

  test('sees progress on any key, and counts truly what is missing', async () => {
    const names = Array.from({ length: 40 }, (_, i) => `slow/${10 + i}.in`);
    const cwd = newFolder(Object.fromEntries(names.map((name) => [name, FOUR])));
    // The first 16 never get their events. The rest get theirs between two looks, and take longer in all than the time-out.
    const waiting = names.slice(16);
    let uploads = 0;
    quiet.intercept = async (call) => {
      const isOurs = call.signed.key === 'local';
      if (isOurs && call.method === 'PUT') uploads++;
      if (isOurs && uploads === names.length && call.url.includes('prefix=results') && waiting.length > 0) {
        await quiet.cloud.functions.upload.invoke(s3Event(...waiting.splice(0, 8)));
        await sleep(300);
      }
      return call.pass();
    };
    expect(await quiet.cli(['push', 'slow', '--timeout', '0.2'], { cwd })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('with 16 results still missing'),
    });
  });
});
