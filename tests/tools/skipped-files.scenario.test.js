/** No wrong or missing file goes unseen, as a folder, as an archive or pushed. */
import { describe, expect, test } from 'vitest';
import { tarGz, zip } from '../support/archives.js';
import { cli, filesIn, jsonOf, useFolders } from '../support/commands.js';
import { useStack } from '../support/stack.js';
import { FOUR } from '../support/texts.js';

const stack = useStack();
const newFolder = useFolders();

const POINTER = `version https://git-lfs.github.com/spec/v1\noid sha256:${'0'.repeat(64)}\nsize 4000000\n`;
const BATCH = {
  'jutge/a.inp': FOUR,
  'jutge/a.cor': '5\n',
  'ioi/grader.in.1': FOUR,
  'ioi/grader.expect.1': '5\n',
  'kilonova/1-road.in': FOUR,
  'kilonova/1-road.ok': '5\n',
  'hydro/road.in1': FOUR,
  'hydro/road.ou1': '5\n',
  'timus/01.tst': FOUR,
  'timus/01.ans': '5\n',
  'lfs/in/big.txt': POINTER,
  'lfs/out/big.txt': POINTER,
  'lfs/2.in': FOUR,
  'lfs/2.ans': POINTER,
  'text/1.in': FOUR,
  'text/1.ans': 'Case #1: 5\n4\n',
};
const once = (make) => {
  let made;
  return () => {
    made ??= make();
    return made;
  };
};

describe.each([
  ['a folder', () => cli(['grade', newFolder(BATCH), '--json'])],
  ['an archive', () => cli(['grade', 'a.zip', '--json'], { cwd: newFolder({ 'a.zip': zip(BATCH) }) })],
  ['a pushed folder', () => stack.cli(['push', newFolder(BATCH), '--json'])],
  ['a pushed archive', () => stack.cli(['push', 'a.zip', '--json'], { cwd: newFolder({ 'a.zip': zip(BATCH) }) })],
])('in %s', (_, run) => {
  const graded = once(async () => jsonOf(await run()));
  const resultOf = async (name) => (await graded()).results.find(({ input }) => input.endsWith(name));

  test.each(['jutge/a.inp', 'ioi/grader.in.1', 'kilonova/1-road.in', 'hydro/road.in1', 'timus/01.tst'])(
    'the wrong answer of %s is a mismatch',
    async (name) => expect(await resultOf(name)).toMatchObject({ verdict: 'mismatch', expected: { text: '5' } }),
  );

  test('a Git LFS pointer in place of a test says what to do', async () => {
    const { error } = await resultOf('lfs/in/big.txt');
    expect(error).toMatchObject({ code: 'lfs-pointer', message: expect.stringContaining('git lfs pull') });
  });

  test('a Git LFS pointer in place of an answer says what to do', async () => {
    expect((await resultOf('lfs/2.in')).expected.problem).toContain('git lfs pull');
  });

  test('text in an answer is a warning', async () => {
    expect(await resultOf('text/1.in')).toMatchObject({ verdict: 'match', warnings: [{ code: 'text-in-answer' }] });
    expect((await graded()).warnings.map(({ code }) => code)).toEqual(['text-in-answer']);
  });
});

test('--strict refuses text in an answer', async () => {
  const cwd = newFolder({ '1.in': FOUR, '1.ans': 'Case #1: 5\n4\n' });
  expect((await cli(['grade', '.'], { cwd })).code).toBe(0);
  expect(jsonOf(await cli(['grade', '.', '--strict', '--json'], { cwd }))).toMatchObject({
    code: 1,
    counts: { mismatch: 1 },
  });
});

test('a Git LFS pointer is named in place of an archive, or under any other name', async () => {
  const graded = jsonOf(await cli(['grade', newFolder({ 'a.zip': POINTER, '1.case': POINTER }), '--json']));
  expect(graded.results).toMatchObject([{ input: 'a.zip', error: { code: 'lfs-pointer' } }]);
  expect(graded.skipped).toEqual([{ name: '1.case', reason: 'lfs-pointer' }]);
});

describe('two Unicode spellings of a name', () => {
  const files = { 'caf\u00e9.in': FOUR, 'cafe\u0301.ans': '5\n' };

  test.each(['.', 'caf\u00e9.in'])('are paired when %s is graded', async (path) => {
    expect(jsonOf(await cli(['grade', path, '--json'], { cwd: newFolder(files) })).counts.mismatch).toBe(1);
  });

  test('get a warning that says why they are not paired as loose objects', async () => {
    const warnings = [{ code: 'answer-without-test', message: expect.stringContaining('two spellings') }];
    for (const [name, text] of Object.entries(files)) await stack.upload({ [`accents/${name}`]: text });
    expect(jsonOf(await stack.cli(['status', 'accents/', '--json'])).warnings).toMatchObject(warnings);
    expect((await stack.regrade({ prefix: 'accents/' })).warnings).toMatchObject(warnings);
  });
});

test('status warns of missing answers within one batch, and not between two', async () => {
  await stack.upload({ 'week-1/1.in': FOUR, 'week-1/1.ans': '4', 'week-2/1.in': FOUR });
  const warnings = async () => jsonOf(await stack.cli(['status', 'week-', '--json'])).warnings;
  expect(await warnings()).toEqual([]);
  await stack.upload({ 'week-1/more/2.in': FOUR });
  expect(await warnings()).toMatchObject([{ message: expect.stringContaining('1 test, "week-1/more/2.in"') }]);
});

test('the report page lists every file that was not graded, with its reason', async () => {
  const cwd = newFolder({ 'b/1.in': FOUR, 'b/1.ans': '4', 'b/1.out': '4', 'b/<main>.cpp': '', 'b/.DS_Store': '' });
  await cli(['grade', 'b', '--report', 'r.html'], { cwd });
  const page = filesIn(cwd)['r.html'];
  expect(page).toContain('Nothing needs attention');
  expect(page).toMatch(/1\.out<\/t[dh]><td>It repeats/);
  expect(page).toMatch(/&#60;main&#62;\.cpp<\/t[dh]><td>It is neither/);
  expect(page).toMatch(/\.DS_Store<\/t[dh]><td>It is hidden/);
});

test('a file that a test links to is no warning, on disk or in an archive', async () => {
  const archive = await tarGz({ road: FOUR, '1.in': { type: 'symlink', linkname: 'road' } });
  const cwd = newFolder({ road: FOUR, '1.in': { link: 'road' }, 'a.tgz': archive });
  expect(jsonOf(await cli(['grade', '.', '--strict', '--json'], { cwd }))).toMatchObject({
    code: 0,
    skipped: [
      { name: 'a.tgz/road', reason: 'link-target' },
      { name: 'road', reason: 'link-target' },
    ],
  });
});
