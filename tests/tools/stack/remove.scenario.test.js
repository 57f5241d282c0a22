import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { CreateBucketCommand } from '@aws-sdk/client-s3';
import { beforeEach, expect, test } from 'vitest';
import { ROOT } from '../../../scripts/bundle.ts';
import { zip } from '../../support/archives.js';
import { below, jsonOf, useFolders } from '../../support/commands.js';
import { deferred } from '../../support/deferred.js';
import { useStack } from '../../support/stack.js';
import { ELEVEN, FOUR, NINE } from '../../support/texts.js';

const stack = useStack();
const newFolder = useFolders();
const ROUND = { '1.in': FOUR, '1.ans': '4', 'notes.md': '', 'a.zip': zip({ '1.in': NINE }) };
const keysOf = async (bucket) => (await bucket.list('')).map(({ key }) => key);
const isUsers = (call) => call.signed.key === 'local';

async function everything() {
  await stack.cloud.idle();
  const outputs = (await keysOf(stack.output)).filter((key) => !key.startsWith('changes/'));
  return [...(await keysOf(stack.input)), ...outputs];
}

async function removed(...args) {
  const { code, inputs, outputs } = await stack.cliJson('remove', ...args, '--yes');
  expect(code).toBe(0);
  return [...inputs, ...outputs];
}

const command = (...args) => [`${ROOT}dist/cli.js`, 'remove', ...args, '--local', '--endpoint-url', stack.proxy.url];

beforeEach(async () => {
  for (const bucket of [stack.input, stack.output]) {
    for (const key of await keysOf(bucket)) await bucket.delete(key);
    await stack.cloud.idle();
  }
});

test('a folder goes with all that was made from it, and a longer name and the reports stay', async () => {
  await stack.upload(below('round-10/', ROUND));
  await stack.regrade({});
  const others = await everything();
  await stack.upload(below('round-1/', ROUND));
  const before = await everything();
  const planned = await stack.cliJson('remove', 'round-1', '--dry-run');
  expect(planned).toEqual({
    code: 0,
    format: 1,
    dryRun: true,
    inputs: ['round-1/1.ans', 'round-1/1.in', 'round-1/a.zip', 'round-1/notes.md'],
    outputs: [
      'answers/round-1/1.ans',
      'answers/round-1/a.zip/1.ans',
      'archives/round-1/a.zip.json',
      'results/round-1/1.in.json',
      'results/round-1/a.zip.json',
      'results/round-1/a.zip/1.in.json',
    ],
  });
  expect(await everything()).toEqual(before);
  expect(await stack.cliJson('remove', './round-1/', '--yes')).toEqual({ ...planned, dryRun: false });
  expect(await everything()).toEqual(others);
});

test('what is not a whole name, or is the whole bucket, is refused, and so is a removal that nobody confirms', async () => {
  await stack.upload(below('round-1/', ROUND));
  const before = await everything();
  const refusals = [
    [[], 'never empties'],
    ...['', '/', '.', './', '..'].map((path) => [[path], 'never empties']),
    ...['round', '/round-1', '*'].map((path) => [[path], 'has no folder']),
    ...['round-1/a.zip/', 'round-1/a.zip/1.in'].map((path) => [[path], 'removed whole, as "round-1/a.zip"']),
    [['round-1/a'], 'with its extension, as in "round-1/a.zip"'],
    [['round-1/1'], 'with its extension, as in "round-1/1.in"'],
    [['typo', '--orphans'], 'has no folder, archive or file named "typo".\n'],
  ];
  for (const [args, words] of refusals) {
    const outcome = await stack.cli(['remove', ...args, '--yes']);
    expect(outcome, args.join()).toMatchObject({ code: 2, stderr: expect.stringContaining(words) });
  }
  const piped = await stack.cli(['remove', 'round-1'], { input: 'y\n' });
  expect(piped).toMatchObject({ code: 2, stderr: expect.stringContaining('--yes') });
  expect(await everything()).toEqual(before);
});

test.each([
  ['', 1, 3],
  ['no', 1, 3],
  ['y', 0, 0],
])('on a terminal it shows the keys and asks, and %j gives the exit code %i', async (reply, code, left) => {
  await stack.upload({ 'r/1.in': FOUR });
  const child = spawn('script', ['-qec', [process.execPath, ...command('r')].join(' '), '/dev/null']);
  let screen = '';
  child.stdout.on('data', (chunk) => {
    const hadAsked = screen.includes('[y/N]');
    screen += chunk;
    if (!hadAsked && screen.includes('[y/N]')) child.stdin.write(`${reply}\n`);
  });
  expect((await once(child, 'exit'))[0]).toBe(code);
  expect(screen).toMatch(/r\/1\.in[\s\S]*answers\/r\/1\.ans[\s\S]*Remove 3 files\?/);
  expect(await everything()).toHaveLength(left);
});

test('an in/ folder takes its answers from out/, and an out/ folder leaves them', async () => {
  await stack.upload({ 'r/in/a.txt': FOUR, 'r/out/a.txt': '4' });
  expect(await removed('r/out')).toEqual(['r/out/a.txt']);
  await stack.cloud.idle();
  expect(await removed('r/in')).toEqual(['r/in/a.txt', 'answers/r/out/a.txt', 'results/r/in/a.txt.json']);
  expect(await everything()).toEqual([]);
});

test('an answer that two tests share goes with the last of them', async () => {
  await stack.upload({ 'r/1.in': FOUR, 'r/1.dat': NINE });
  expect(await removed('r/1.in')).toEqual(['r/1.in', 'results/r/1.in.json']);
  await stack.cloud.idle();
  expect(await stack.answer('r/1.ans')).toBe('9\n');
  await removed('r/1.dat');
  expect(await everything()).toEqual([]);
});

test('a zip and a folder of its name are removed apart, however often the command is repeated', async () => {
  const packed = { 'r.zip': zip({ '1.in': NINE }) };
  const loose = { 'r.zip/2.in': FOUR, 'r/1.in': FOUR };
  await stack.upload({ ...packed, ...loose });
  const ofZip = await removed('r.zip');
  expect(ofZip).toEqual([
    'r.zip',
    'answers/r.zip/1.ans',
    'archives/r.zip.json',
    'results/r.zip.json',
    'results/r.zip/1.in.json',
  ]);
  expect(await stack.cli(['remove', 'r.zip', '--yes'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('add a slash'),
  });
  await stack.upload(packed);
  expect(await removed('r.zip/')).toEqual(['r.zip/2.in', 'answers/r.zip/2.ans', 'results/r.zip/2.in.json']);
  expect(await removed('r')).toEqual(['r/1.in', 'answers/r/1.ans', 'results/r/1.in.json']);
  expect(await everything()).toEqual(ofZip);
});

test.each([
  ['1.in', FOUR],
  ['1.dat', 'Prose, which has no outputs.'],
])('a test of an archive that a removed %s hid is reported, and a regrade gives it its answer', async (name, body) => {
  await stack.upload({ [`r.zip/${name}`]: body, 'r.zip': zip({ '1.in': NINE }) });
  const { code, stdout, stderr } = await stack.cli(['remove', 'r.zip/', '--yes', '--json']);
  expect(code).toBe(1);
  expect(JSON.parse(stdout).toRegrade).toEqual(['r.zip']);
  expect(stderr).toContain('late-for-work regrade r.zip\n');
  await stack.regrade({ prefix: 'r.zip' });
  expect(await stack.answer('r.zip/1.ans')).toBe('9\n');
});

test("a second run finishes the removal of a folder with an archive's name", async () => {
  await stack.upload({ 'r.zip': zip({ '1.in': NINE }) });
  const before = await everything();
  const loose = { 'r.zip/9.in': FOUR, 'r.zip/x.zip': zip({ '1.in': FOUR }) };
  await stack.upload(loose);
  for (const key of Object.keys(loose)) await stack.input.delete(key);
  expect(await removed('r.zip/')).toHaveLength(6);
  expect(await everything()).toEqual(before);
});

test("an archive in a folder of another's name goes with all of its outputs", async () => {
  await stack.upload({ 'r.zip': zip({ '1.in': NINE }) });
  const before = await everything();
  await stack.upload({ 'r.zip/x.zip': zip({ '1.in': FOUR }) });
  expect(await removed('r.zip/x.zip')).toHaveLength(5);
  expect(await everything()).toEqual(before);
});

test('the Unicode spelling that was typed wins, and the other is taken only if that is not stored', async () => {
  const [composed, decomposed] = ['NFC', 'NFD'].map((form) => 'café'.normalize(form));
  await stack.upload({ [`${composed}/1.in`]: FOUR, [`${decomposed}/1.in`]: NINE });
  expect((await stack.cli(['remove', 'cafe', '--yes'])).code).toBe(2);
  const keysOfTest = (folder) => [`${folder}/1.in`, `answers/${folder}/1.ans`, `results/${folder}/1.in.json`];
  expect(await removed(`${decomposed}/1.in`)).toEqual(keysOfTest(decomposed));
  expect(await removed(decomposed)).toEqual(keysOfTest(composed));
});

test('outputs that an interrupted run left under the typed spelling go before another spelling is tried', async () => {
  const [composed, decomposed] = ['NFC', 'NFD'].map((form) => 'é'.normalize(form));
  await stack.upload({ [`${composed}/1.in`]: FOUR, [`${decomposed}/1.in`]: NINE });
  await stack.input.delete(`${composed}/1.in`);
  expect(await removed(composed)).toEqual([`answers/${composed}/1.ans`, `results/${composed}/1.in.json`]);
});

test('a backslash in a key is no slash, though a typed one may stand for a slash', async () => {
  await stack.upload({ 'a/1.in': FOUR, 'a/2.in': FOUR, 'a/3.in': FOUR, 'a\\2.in': NINE, 'a\\4.in': NINE });
  expect((await removed('a\\2.in'))[0]).toBe('a\\2.in');
  expect((await removed('a\\3.in'))[0]).toBe('a/3.in');
  expect(await removed('a')).toHaveLength(6);
  expect(await everything()).toEqual(['a\\4.in', 'answers/a\\4.ans', 'results/a\\4.in.json']);
});

test("two buckets that are not one stack's are refused, and status does not call their answers orphans", async () => {
  const other = 'late-for-work-other-input';
  await stack.cloud.s3.send(new CreateBucketCommand({ Bucket: other }));
  await stack.upload({ 'r/1.in': FOUR, 'answers/1.ans': '4' });
  const before = await everything();
  for (const [input, output] of [
    [other, stack.output.name],
    [stack.output.name, stack.input.name],
    [stack.output.name, stack.output.name],
  ]) {
    const buckets = ['--input-bucket', input, '--output-bucket', output];
    const refusal = await stack.cli(['remove', '--orphans', '--yes', ...buckets]);
    expect(refusal).toMatchObject({ code: 2, stderr: expect.stringContaining('not the input and output of one') });
    const { stderr } = await stack.cli(['status', ...buckets]);
    expect(stderr).toContain('not the input and output of one');
    expect(stderr).not.toContain('--orphans');
  }
  expect(await everything()).toEqual(before);
  const own = ['--input-bucket', stack.input.name, '--output-bucket', stack.output.name];
  expect(await removed('r', ...own)).toHaveLength(3);
});

test("every command that has --dry-run honours npm's", async () => {
  const { program } = await import('../../../lib/tools/cli/program.ts');
  const withFlag = program.commands.filter(({ options }) => options.some(({ long }) => long === '--dry-run'));
  const uses = { push: ['r', '--delete'], remove: ['r', '--yes'], regrade: [] };
  expect(withFlag.map((each) => each.name())).toEqual(Object.keys(uses));
  await stack.upload({ 'r/1.in': FOUR });
  const options = { cwd: newFolder({ 'r/2.in': NINE }), env: { npm_config_dry_run: 'true' } };
  for (const [name, args] of Object.entries(uses)) {
    expect(jsonOf(await stack.cli([name, ...args, '--json'], options)), name).toMatchObject({ code: 0, dryRun: true });
  }
  expect(await keysOf(stack.input)).toEqual(['r/1.in']);
  expect((await stack.cli(['regrade', '--list'], options)).code).toBe(0);
});

test.each([
  ['an upload', () => {}],
  ['a regrade', () => stack.cloud.functions.regrade.invoke({})],
])('what %s writes for an archive after it was removed is taken back', async (what, start) => {
  const packed = zip({ '1.in': FOUR, '2.in': NINE });
  const writing = deferred();
  const ended = deferred();
  if (what === 'a regrade') {
    await stack.upload({ 'wrong.zip': packed });
    for (const key of await keysOf(stack.output)) await stack.output.delete(key);
  }
  stack.intercept = (call) => {
    if (call.method !== 'PUT' || !call.key.startsWith('answers/')) return undefined;
    writing.resolve();
    return ended.promise.then(call.pass);
  };
  if (what === 'an upload') await stack.put('wrong.zip', packed);
  await start();
  await writing.promise;
  expect(await removed('wrong.zip')).toEqual(['wrong.zip']);
  ended.resolve();
  expect((await everything()).filter((key) => !key.startsWith('regrades/'))).toEqual([]);
});

/** Runs `act` once, just before the first request of the command that `isTime` picks. */
function justBefore(isTime, act) {
  let acting;
  stack.intercept = (call) => {
    if (!isUsers(call) || !isTime(call)) return undefined;
    acting ??= act();
    return acting.then(call.pass);
  };
}
const isDeleting = (key) => (call) => call.method === 'DELETE' && call.key === key;

test('a test that comes back while its outputs are being deleted is named, with exit code 1', async () => {
  await stack.upload({ 'r/1.in': FOUR });
  justBefore(isDeleting('answers/r/1.ans'), () => stack.upload({ 'r/1.in': FOUR }));
  expect(await stack.cliJson('remove', 'r', '--yes')).toMatchObject({ code: 1, toRegrade: ['r/1.in'] });
});

test('the outputs of another test that takes its place are not deleted', async () => {
  await stack.upload({ 'r/1.in': FOUR });
  justBefore(isDeleting('answers/r/1.ans'), () => stack.upload({ 'r/1.in': NINE }));
  expect(await removed('r')).toEqual(['r/1.in']);
  expect(await stack.answer('r/1.ans')).toBe('9\n');
  expect((await stack.result('r/1.in')).answer).toBe(9);
});

test('an output that was not in the plan is named, and --orphans leaves it', async () => {
  const addOrphan = (name) => async () => {
    await stack.upload({ [`r/${name}.in`]: NINE });
    await stack.input.delete(`r/${name}.in`);
  };
  const isPastPlan = (call) => call.method === 'DELETE';
  await addOrphan('1')();
  justBefore(isPastPlan, addOrphan('2'));
  expect(await removed('--orphans')).toEqual(['answers/r/1.ans', 'results/r/1.in.json']);
  justBefore(isPastPlan, addOrphan('3'));
  const { stderr } = await stack.cli(['remove', 'r', '--yes']);
  expect(stderr).toMatch(/Also removed 2 files .*\n {4}answers\/r\/3\.ans\n {4}results\/r\/3\.in\.json\n$/);
  expect(await everything()).toEqual([]);
});

test('the result of a name that is too long to have a key of its own goes too', async () => {
  const name = `r/${'x'.repeat(1015)}.in`;
  await stack.upload({ [name]: FOUR });
  expect(await removed('--orphans')).toEqual([]);
  expect(await removed(name)).toHaveLength(2);
  expect(await everything()).toEqual([]);
});

test.each([
  ['tests', 'r/in/a.txt'],
  ['answers', 'answers/r/out/a.txt'],
  ['results', 'results/r/in/a.txt.json'],
])('after Ctrl-C among the %s, the same command finishes the job', async (_, key) => {
  await stack.upload({ 'r/in/a.txt': FOUR, 'r/in/b.txt': NINE, 'r/in/c.zip': zip({ '1.in': FOUR }) });
  const child = spawn(process.execPath, command('r/in', '--yes'));
  const isHeld = (call) => isUsers(call) && call.method === 'DELETE' && call.key === key;
  stack.intercept = (call) => (isHeld(call) ? child.kill('SIGINT') : undefined);
  const [stderr, [code]] = await Promise.all([text(child.stderr), once(child, 'exit')]);
  expect(code).toBe(130);
  expect(stderr).toContain('again to finish the job');
  stack.intercept = undefined;
  expect(await removed('r/in')).toContain(key);
  expect(await everything()).toEqual([]);
});

test.each([
  ['output', 'GET', 's3:ListBucket'],
  ['output', 'DELETE', 's3:DeleteObject'],
  ['input', 'DELETE', 's3:DeleteObject'],
])('if the %s bucket refuses a %s, nothing is lost', async (bucket, method, permission) => {
  await stack.upload(below('r/', ROUND));
  const before = await everything();
  stack.intercept = (call) =>
    call.bucket === stack[bucket].name && call.method === method ? Promise.resolve(call.fail(403)) : undefined;
  const { code, stderr } = await stack.cli(['remove', 'r', '--yes']);
  expect(code).toBe(2);
  expect(stderr).toContain(`${stack[bucket].name}: they need ${permission}`);
  expect(await everything()).toEqual(before);
});

test('--orphans removes what status names, with its results, and nothing else', async () => {
  await stack.upload({ ...below('a/', ROUND), 'a/2.dat': NINE, 'a/in/x.txt': FOUR });
  const kept = await everything();
  const gone = { 'a/2.in': FOUR, 'a/3.in': ELEVEN, 'a/b.zip': zip({ '1.in': FOUR }), 'b/1.in': FOUR };
  await stack.upload(gone);
  for (const key of Object.keys(gone)) await stack.input.delete(key);
  await stack.cloud.idle();
  expect(await removed('b', '--orphans')).toEqual(['answers/b/1.ans', 'results/b/1.in.json']);
  const named = (await stack.cliJson('status')).orphans.map(({ key }) => key);
  expect(named).toEqual(['answers/a/3.ans', 'answers/a/b.zip/1.ans']);
  expect(await removed('--orphans')).toEqual(expect.arrayContaining(named));
  expect(await everything()).toEqual(kept);
  expect(await removed('a', '--orphans')).toEqual([]);
});
