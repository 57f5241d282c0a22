import { rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { zip } from '../../support/archives.js';
import { cli, filesIn, useFolders } from '../../support/commands.js';
import { deferred } from '../../support/deferred.js';
import { readCsv, useStack } from '../../support/stack.js';
import { ELEVEN, FOUR, FULL_SIZE_ANSWERS, NINE, THREE, textOfKind } from '../../support/texts.js';

const stack = useStack();
const newFolder = useFolders();
const push = (cwd, args, env) =>
  cli(['push', '--stage', 'local', ...args], { cwd, env: { AWS_ENDPOINT_URL: stack.cloud.awsUrl, ...env } });

test('push prints the table that grade prints, and downloads the answers', async () => {
  const cwd = newFolder({
    'round/1.in': ELEVEN,
    'round/1.ans': '12\n',
    'round/big +%é.in': textOfKind('random'),
    'round/in/a.txt': THREE,
    'round/bad.in': '',
    'round/more.zip': zip({ '01': FOUR, '01.a': '4', 'x.cpp': '' }),
    'round/alone.ans': '1',
    'round/main.cpp': '',
  });
  const local = await cli(['grade', '.'], { cwd });
  expect(await push(cwd, ['round', '--out', 'got'])).toEqual({ ...local, stderr: 'Saved 4 answers in "got".\n' });
  expect(local).toMatchObject({ code: 1, stdout: expect.stringContaining('5 tests') });
  expect(filesIn(join(cwd, 'got'))).toEqual({
    '1.ans': '11\n',
    'big +%é.ans': `${FULL_SIZE_ANSWERS.random}\n`,
    'out/a.txt': '3\n',
    'more.zip/01.a': '4\n',
  });
  expect(await stack.input.list('round/main')).toEqual([]);
});

test("--out never replaces the batch's own expected answers", async () => {
  const files = { '1.in': ELEVEN, '1.ans': '12\n', '2.in': THREE };
  const cwd = newFolder(files);
  expect((await push(cwd, ['.', '--out', '.'])).stderr).toMatch(/Saved 1 answer .* Left 1 expected answer/);
  expect(filesIn(cwd)).toEqual({ ...files, '2.ans': '3\n' });
});

test('--out replaces earlier downloads, but no answer that a test on disk expects', async () => {
  const jury = { 'jury/1.IN': NINE, 'jury/1.ans': '9', 'jury/in/a.txt': NINE, 'jury/out/a.txt': '9' };
  const batch = { 'new/1.in': ELEVEN, 'new/in/a.txt': THREE, 'new/2.in': FOUR, 'new/3.in': '' };
  const cwd = newFolder({ ...jury, ...batch, 'jury/2.ans': 'old', 'jury/3.ans': 'old' });
  expect((await push(cwd, ['new', '--out', 'jury'])).stderr).toBe(
    'Replaced 1 file:\n    jury/2.ans\nSaved 1 answer in "jury". Left 2 expected answers untouched, so as to change no verdict. It still holds an earlier answer for 1 invalid test.\n',
  );
  expect(filesIn(cwd)).toEqual({ ...jury, ...batch, 'jury/2.ans': '4\n', 'jury/3.ans': 'old' });
});

test("an archive's answers go beside it when --out is its own folder", async () => {
  const cwd = newFolder({ 'beside.zip': zip({ '1.in': ELEVEN }) });
  expect((await push(cwd, ['beside.zip', '--out', '.'])).code).toBe(0);
  expect(filesIn(cwd)['beside.zip.answers/1.ans']).toBe('11\n');
});

test('the folder that a batch goes under never changes what its files are', async () => {
  const cwd = newFolder({ 'out/1.txt': ELEVEN, 'at/in/1.txt': THREE, 'at/out/1.txt': '4' });
  const pushed = async (path) => JSON.parse((await push(cwd, [path, '--json'])).stdout).results;
  expect(await pushed('out')).toMatchObject([{ input: 'out-tests/1.txt', answer: 11 }]);
  expect(await pushed('at/in')).toMatchObject([{ input: 'at/in/1.txt', verdict: 'mismatch' }]);
  for (const prefix of ['.tmp', 'in', 'x/OUT']) {
    const { code, stderr } = await push(cwd, ['out', '--prefix', prefix]);
    expect(code).toBe(2);
    expect(stderr).toContain(`Under "${prefix}/", "1.txt" would be taken for`);
  }
});

test('a file given by itself is a test under any name, and an archive that we cannot open is invalid', async () => {
  const cwd = newFolder({ 'case.bin': FOUR, 'case.bin.ans': '5', 'a.rar': '' });
  const pushed = async (path) => JSON.parse((await push(cwd, [path, '--json'])).stdout).results;
  expect(await pushed('case.bin')).toMatchObject([{ input: 'case.bin.in', verdict: 'mismatch' }]);
  expect(await pushed('a.rar')).toMatchObject([{ error: { code: 'unsupported-archive' } }]);
});

test('a broken link stops a push before it uploads anything', async () => {
  const cwd = newFolder({ 'linked/1.in': ELEVEN });
  symlinkSync('nowhere', join(cwd, 'linked/2.in'));
  expect(await push(cwd, ['linked'])).toMatchObject({ code: 2, stderr: expect.stringMatching(/2\.in" is a link/) });
  expect(await stack.input.list('linked/')).toEqual([]);
});

test("it waits for this very upload's results, when an input, an expected answer or an archive changed", async () => {
  const cwd = newFolder({ '1.in': ELEVEN, '2.in': FOUR, '2.ans': '4', 'a.zip': zip({ '3.in': THREE }) });
  const outcomes = async () => {
    const { results } = JSON.parse((await stack.cli(['push', '.', '--json'], { cwd })).stdout);
    return results.map(({ answer, verdict }) => `${answer} ${verdict}`);
  };
  expect(await outcomes()).toEqual(['11 solved', '4 match', '3 solved']);
  await stack.cloud.idle();
  // The new results are held back until push has seen an old one.
  const { promise: seen, resolve: see } = deferred();
  let uploads = 0;
  stack.intercept = async (call) => {
    const isOurs = call.signed.key === 'local';
    if (!isOurs && call.method === 'PUT') await seen;
    if (isOurs && call.method === 'PUT') uploads++;
    await call.pass();
    if (isOurs && uploads === 3 && call.key.startsWith('results/')) see();
  };
  writeFileSync(join(cwd, '1.in'), NINE);
  writeFileSync(join(cwd, '2.ans'), '5');
  writeFileSync(join(cwd, 'a.zip'), zip({ '4.in': ELEVEN }));
  expect(await outcomes()).toEqual(['9 solved', '4 mismatch', '11 solved']);
  stack.intercept = undefined;
  rmSync(join(cwd, '2.ans'));
  expect((await push(cwd, ['.'])).stderr).toMatch(/^Used 1 expected answer from an earlier upload, ".+\/2\.ans"/);
});

test('buckets may be given as flags, and the endpoint and keys by a profile', async () => {
  const config = `[profile judge]\nendpoint_url=${stack.cloud.awsUrl}\naws_access_key_id=a\naws_secret_access_key=b\n`;
  const cwd = newFolder({ config, 'a.zip': zip({ '1.in': ELEVEN }) });
  const buckets = ['--input-bucket', stack.input.name, '--output-bucket', stack.output.name];
  const env = { AWS_CONFIG_FILE: 'config', AWS_ENDPOINT_URL: '', AWS_REGION: '' };
  const args = ['a.zip', '--stage', 'none', '--profile', 'judge', '--prefix', '/week/2', ...buckets];
  expect(await push(cwd, args, env)).toMatchObject({ code: 0, stderr: '' });
  expect(await stack.answer('week/2/a.zip/1.ans')).toBe('11\n');
});

const NO_KEYS = { AWS_ACCESS_KEY_ID: '', AWS_CONFIG_FILE: 'none', AWS_SHARED_CREDENTIALS_FILE: 'none' };

test.each([
  ['a wrong input bucket', ['--input-bucket', 'typo'], {}, 'uses the bucket late-for-work-local-input, not "typo"'],
  ['a wrong output bucket', ['--input-bucket', 'a', '--output-bucket', 'typo'], {}, 'Could not find the bucket typo.'],
  ['a wrong stage', ['--stage', 'typo'], {}, 'Could not find the stack late-for-work-typo in us-east-1: check'],
  ['missing credentials', [], NO_KEYS, 'No usable AWS credentials were found'],
  ['no server', ['--endpoint-url', 'http://127.0.0.1:9'], {}, 'Could not reach the stack'],
])('%s gets one plain sentence, and nothing is uploaded', async (_, args, env, sentence) => {
  const { code, stdout, stderr } = await push(newFolder({ 'never/1.in': ELEVEN }), ['never', ...args], env);
  expect(code).toBe(2);
  expect(stdout).toBe('');
  expect(stderr.split('\n')).toEqual([expect.stringContaining(sentence), '']);
  expect(await stack.input.list('never/')).toEqual([]);
});

test('it sends only what differs, multipart files included, and whatever has a wrong stored answer', async () => {
  const large = textOfKind('random', 200_000);
  const cwd = newFolder({
    'same/1.in': ELEVEN,
    'same/1.ans': '11',
    'same/2.in': large,
    'same/3.txt': FOUR,
    'same/a.zip': zip({ '1.in': NINE }),
  });
  const sent = async () => {
    const keys = new Set();
    stack.intercept = (call) => void (call.method === 'PUT' && call.bucket === stack.input.name && keys.add(call.key));
    const { code, stdout } = await stack.cli(['push', 'same', '--json', '--report', 'r.csv'], { cwd });
    await stack.cloud.idle();
    return [code, JSON.parse(stdout).counts.tests, [...keys].sort()];
  };
  expect((await sent())[2]).toHaveLength(5);
  expect(await sent()).toEqual([0, 4, []]);
  expect(readCsv(filesIn(cwd)['r.csv'])).toHaveLength(4);
  writeFileSync(join(cwd, 'same/1.ans'), '12');
  writeFileSync(join(cwd, 'same/3.txt'), 'No longer a test.');
  await stack.output.overwrite('answers/same/a.zip/1.ans', '4\n');
  expect(await sent()).toEqual([1, 3, ['same/1.ans', 'same/3.txt', 'same/a.zip']]);
  expect(await stack.answer('same/a.zip/1.ans')).toBe('9\n');
  expect(await stack.result('same/3.txt')).toBe(null);
});

test("--delete removes what is no longer on disk, from its own folder and never from the bucket's top", async () => {
  await stack.upload({ 'del/1.ans': '12', 'del/gone.in': FOUR, 'del/notes.md': '', 'del-2/1.in': FOUR });
  const cwd = newFolder({ 'del/1.in': ELEVEN, 'del/notes.md': '' });
  for (const args of [['del', '--prefix', '/'], ['del/1.in'], ['del/1.in', '--prefix', 'del']]) {
    expect(await push(cwd, [...args, '--delete'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('--delete'),
    });
  }
  expect(await push(cwd, ['del', '--delete'])).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(
      /^Deleted 2 files from "del\/":\n {4}del\/1.ans\n {4}del\/gone.in\n.* still has 1 answer /,
    ),
  });
  expect((await stack.input.list('del')).map(({ key }) => key)).toEqual(['del-2/1.in', 'del/1.in', 'del/notes.md']);
});

test('a time-out gets one plain sentence', async () => {
  const { promise: released, resolve: release } = deferred();
  stack.intercept = (call) => released.then(call.pass);
  const { code, stderr } = await push(newFolder({ '1.in': ELEVEN }), ['.', '--timeout', '0.5']);
  release();
  expect(code).toBe(2);
  expect(stderr).toMatch(/^Gave up after 0\.5 s with 1 result still missing.*\n$/);
  await stack.cloud.idle();
});
