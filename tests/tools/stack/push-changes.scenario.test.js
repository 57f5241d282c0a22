/** What push changes, in the bucket and with --out. */
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { zip } from '../../support/archives.js';
import { cli, filesIn, UNPRIVILEGED, useFolders } from '../../support/commands.js';
import { useStack } from '../../support/stack.js';
import { ELEVEN, FOUR, THREE } from '../../support/texts.js';
import { until } from '../../support/until.js';

const stack = useStack();
const newFolder = useFolders();
const keysIn = async (prefix) => (await stack.input.list(prefix)).map(({ key }) => key);

test('a push and the log name each stored answer that changed or went, and the metrics count what was written', async () => {
  const push = async (files) => {
    await stack.cloud.idle();
    stack.cloud.metrics.clear();
    const { stdout, stderr } = await stack.cli(['push', 'live', '--json'], { cwd: newFolder(files) });
    return { answers: JSON.parse(stdout).changes.answers, stderr };
  };
  const same = { 'live/same.in': FOUR, 'live/same.ans': '4' };
  const first = await push({
    ...same,
    'live/1.in': FOUR,
    'live/2.in': FOUR,
    'live/3.in': FOUR,
    'live/a.zip': zip({ '1.in': FOUR, '2.in': FOUR }),
  });
  expect(first.answers).toEqual([]);
  const uploadLog = () => stack.logs.filter(({ source }) => source === 'upload').map(({ line }) => JSON.parse(line));
  await stack.cloud.idle();
  await until(() => uploadLog().filter(({ message }) => message === 'Graded').length === 6);
  expect(stack.cloud.metrics.values('late-for-work Tests service=late-for-work-local').reduce((a, b) => a + b)).toBe(6);

  const { answers, stderr } = await push({
    ...same,
    'live/1.in': THREE,
    'live/2.in': '2 7\n',
    'live/3.in': `${FOUR}\n`,
    'live/a.zip': zip({ '1.in': ELEVEN }),
  });
  const before = { answer: 4, verdict: 'solved' };
  expect(answers).toEqual([
    { input: 'live/1.in', before, after: { answer: 3, verdict: 'solved' } },
    { input: 'live/2.in', before, after: { answer: null, verdict: 'invalid' } },
    { input: 'live/a.zip/1.in', before, after: { answer: 11, verdict: 'solved' } },
    { input: 'live/a.zip/2.in', before, after: { answer: null, verdict: 'skipped' } },
  ]);
  expect(stderr).toContain('    live/1.in: from 4 to 3\n    live/2.in: from 4 to no answer\n');
  const warnings = () => uploadLog().filter(({ level }) => level === 'WARN');
  await until(() => warnings().length >= answers.length);
  const logged = warnings().sort((a, b) => a.input.localeCompare(b.input));
  expect(logged).toMatchObject(answers);
  expect(logged[1].error.code).toBe('too-few-numbers');
});

describe('--out', () => {
  test.each([
    ['outrank a wrong answer', { '1.in': FOUR, '1.out': '5\n' }],
    ['outrank a wrong answer in the folder beside', { 'in/1.in': FOUR, 'out/1.out': '5\n' }],
    ['outrank an answer in another Unicode spelling', { '\u00e9.in': FOUR, 'e\u0301.out': '5\n' }],
  ])('does not %s', async (_, files) => {
    const cwd = newFolder(files);
    await stack.cli(['push', '.', '--out', '.'], { cwd });
    expect(filesIn(cwd)).toEqual(files);
    expect((await cli(['grade', '.'], { cwd })).stdout).toContain('1 mismatch');
  });

  test('gives no answer to another test of the same name', async () => {
    const cwd = newFolder({ 'ours/1.in': FOUR, 'theirs/1.in': ELEVEN });
    const { stderr } = await stack.cli(['push', 'ours', '--out', 'theirs'], { cwd });
    expect(stderr).toContain('Saved 0 answers');
    expect(filesIn(join(cwd, 'theirs'))).toEqual({ '1.in': ELEVEN });
  });

  test('leaves an answer that a test in the folder beside matches through a link', async () => {
    const files = { 'mine/1.in': FOUR, 'got/1.ans': '3\n', 'b/1.in': THREE, 'b/1.ans': { link: '../got/1.ans' } };
    const cwd = newFolder(files);
    expect((await stack.cli(['push', 'mine', '--out', 'got'], { cwd })).stderr).toContain('Saved 0 answers');
    expect(filesIn(cwd)['got/1.ans']).toBe('3\n');
  });

  test('replaces a link rather than what it leads to, and names it', async () => {
    const cwd = newFolder({ 'link/1.in': FOUR, outside: 'mine', 'got/1.ans': { link: '../outside' } });
    expect((await stack.cli(['push', 'link', '--out', 'got'], { cwd })).stderr).toContain('    got/1.ans\n');
    expect(filesIn(cwd)).toMatchObject({ outside: 'mine', 'got/1.ans': '4\n' });
  });
});

describe('--delete', () => {
  test('reaches only the folders that the batch was read from', async () => {
    await stack.upload({ 'R/other/9.in': FOUR, 'R/9.in': FOUR, 'R/in/9.in': FOUR, 'R/out/9.out': '4' });
    const cwd = newFolder({ 'R/in/1.in': FOUR, 'R/out/1.out': '4' });
    await stack.cli(['push', 'R/in', '--delete'], { cwd });
    expect(await keysIn('R/')).toEqual(['R/9.in', 'R/in/1.in', 'R/other/9.in', 'R/out/1.out']);
  });

  test.each([
    ['a broken link', 'a', { 'a/1.in': FOUR, 'a/more': { link: 'unmounted' } }, 'a/more" is a link'],
    ['a broken link to the answers', 'b/in', { 'b/in/1.in': FOUR, 'b/out': { link: 'unmounted' } }, 'b/out" is a link'],
    ['a folder that cannot be read', 'c', { 'c/1.in': FOUR, 'c/more/2.in': FOUR }, 'c/more" is a folder'],
  ])('is stopped by %s before it changes anything', async (_, path, files, sentence) => {
    const prefix = `${path[0]}/`;
    await stack.upload({ [`${prefix}more/2.in`]: FOUR });
    const cwd = newFolder(files);
    if (path === 'c') chmodSync(join(cwd, 'c/more'), 0);
    const { code, stderr } = await stack.cli(['push', path, '--delete'], { cwd, under: UNPRIVILEGED });
    if (path === 'c') chmodSync(join(cwd, 'c/more'), 0o755);
    expect(code).toBe(2);
    expect(stderr).toContain(sentence);
    expect(await keysIn(prefix)).toEqual([`${prefix}more/2.in`]);
  });
});

test("a second batch of the same name is told what it replaced, and is not advised to delete the first's", async () => {
  const cwd = newFolder({ 'r1/tests/1.in': FOUR, 'r1/tests/1.ans': '4', 'r2/tests/1.in': THREE });
  await stack.cli(['push', 'r1/tests'], { cwd });
  const { stderr } = await stack.cli(['push', 'r2/tests'], { cwd });
  expect(stderr).toContain('Replaced 1 file in the bucket:\n    tests/1.in\n');
  expect(stderr).toContain('--prefix');
  expect(stderr).not.toContain('--delete');
});

test('--dry-run changes nothing, and foretells the changes', async () => {
  await stack.upload({ 'dry/same.in': FOUR, 'dry/other.in': FOUR, 'dry/gone.in': FOUR });
  const files = { 'dry/same.in': FOUR, 'dry/other.in': THREE, 'dry/new.in': FOUR };
  const cwd = newFolder(files);
  const push = (...flags) =>
    stack.cli(['push', 'dry', '--delete', '--out', 'got', '--report', 'r.csv', ...flags], { cwd });
  const changes = { added: ['dry/new.in'], replaced: ['dry/other.in'], deleted: ['dry/gone.in'] };
  const before = await stack.input.list('dry/');

  expect((await push('--dry-run')).stdout).toContain('Would delete 1 file:\n    dry/gone.in\n');
  expect(JSON.parse((await push('--dry-run', '--json')).stdout).changes).toEqual(changes);
  expect(await stack.input.list('dry/')).toEqual(before);
  expect(filesIn(cwd)).toEqual(files);
  expect(JSON.parse((await push('--json')).stdout).changes).toMatchObject(changes);
});

test('a push that is cut short names what it may have replaced', async () => {
  await stack.upload({ 'cut/1.in': FOUR });
  stack.intercept = (call) =>
    call.method === 'PUT' && call.key === 'cut/2.in' ? Promise.resolve(call.fail(403)) : undefined;
  const { code, stderr } = await stack.cli(['push', 'cut'], {
    cwd: newFolder({ 'cut/1.in': THREE, 'cut/2.in': FOUR }),
  });
  expect(code).toBe(2);
  expect(stderr).toContain('May have replaced 1 file in the bucket:\n    cut/1.in\n');
});

test.each([[['push', '.', '--prefix']], [['status']], [['regrade']]])(
  '%j refuses an address as a prefix',
  async (args) => {
    const { code, stderr } = await stack.cli([...args, 's3://bucket/x'], { cwd: newFolder({ '1.in': FOUR }) });
    expect(code).toBe(2);
    expect(stderr).toContain('Leave out "s3://bucket/"');
    expect(await keysIn('s3')).toEqual([]);
  },
);
