import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { beforeEach, expect, test } from 'vitest';
import { ROOT } from '../../../scripts/bundle.ts';
import { zip } from '../../support/archives.js';
import { below } from '../../support/commands.js';
import { useStack } from '../../support/stack.js';
import { ELEVEN, FOUR, NINE } from '../../support/texts.js';

const stack = useStack();
const ROUND = { '1.in': FOUR, '1.ans': '4', 'notes.md': '', 'a.zip': zip({ '1.in': NINE }) };
const keysOf = async (bucket) => (await bucket.list('')).map(({ key }) => key);
const isUsers = (call) => call.signed.key === 'local';

async function everything() {
  await stack.cloud.idle();
  return [...(await keysOf(stack.input)), ...(await keysOf(stack.output))];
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
    ...['round', 'round-1/1', '/round-1', '*'].map((path) => [[path], 'has no folder']),
    ...['round-1/a.zip/', 'round-1/a.zip/1.in'].map((path) => [[path], 'removed whole, as "round-1/a.zip"']),
    [['typo', '--orphans'], 'has no folder'],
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

test('either Unicode spelling names a folder, and its letters without the accent do not', async () => {
  await stack.upload({ ['café/1.in'.normalize('NFD')]: FOUR, ['café/2.in'.normalize('NFC')]: FOUR });
  expect((await stack.cli(['remove', 'cafe', '--yes'])).code).toBe(2);
  expect(await removed('café'.normalize('NFC'))).toHaveLength(6);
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
