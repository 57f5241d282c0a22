/** A round that has lost an answer or a test fails --strict, and every command warns of it. */
import { expect, test } from 'vitest';
import { zip } from '../../support/archives.js';
import { below, cli, filesIn, jsonOf, useFolders } from '../../support/commands.js';
import { useStack } from '../../support/stack.js';
import { FOUR, NINE } from '../../support/texts.js';

const stack = useStack();
const newFolder = useFolders();

const SPOILT = { 'tests/01': FOUR, 'tests/02': 'Segmentation fault\n', 'tests/03': NINE };

test.each([
  ['one-missing', { '1.in': FOUR, '1.ans': '4\n', '2.in': NINE }, ['missing-answers']],
  ['unanswered', { '1.in': FOUR, '2.in': NINE }, []],
  ['spoilt', SPOILT, ['lost-test']],
  ['spoilt-archive', { 'a.zip': zip(SPOILT) }, ['lost-test']],
  ['dated', { '1.in': FOUR, 2026: 'Notes\n' }, []],
])('grade and push with --strict fail the %s batch only if they warn', async (name, files, codes) => {
  const cwd = newFolder(files);
  const wanted = { code: codes.length > 0 ? 1 : 0, warnings: codes.map((code) => ({ code })) };
  expect(jsonOf(await cli(['grade', '.', '--strict', '--json'], { cwd }))).toMatchObject(wanted);
  expect(jsonOf(await stack.cli(['push', '.', '--prefix', name, '--strict', '--json'], { cwd }))).toMatchObject(wanted);
  expect((await cli(['grade', '.'], { cwd })).code).toBe(0);
});

test.each(['status', 'regrade'])('%s names a lost test, on the screen and in its report', async (command) => {
  await stack.upload(below(`${command}/`, SPOILT));
  const cwd = newFolder();
  const { stdout } = await stack.cli([command, `${command}/`, '--report', 'r.html'], { cwd });
  expect(stdout).toContain(`Warning lost-test, in 1 file: "${command}/tests/02"`);
  expect(filesIn(cwd)['r.html']).toContain('Numbered files that hold no test: 1');
  expect(filesIn(cwd)['r.html']).not.toContain('need nothing');
});

test('--out names each file that it replaces, under one heading', async () => {
  const cwd = newFolder({ 'r/1.in': FOUR, 'r/2.in': NINE, 'got/1.ans': '1\n', 'got/2.ans': '2\n' });
  expect((await stack.cli(['push', 'r', '--out', 'got'], { cwd })).stderr).toBe(
    'Replacing 2 files:\n    got/1.ans\n    got/2.ans\nSaved 2 answers in "got".\n',
  );
});

test('push uploads a lost test, so that status warns of it too', async () => {
  await stack.cli(['push', '.', '--prefix', 'pushed'], { cwd: newFolder(SPOILT) });
  expect(jsonOf(await stack.cli(['status', 'pushed/', '--json'])).warnings).toMatchObject([
    { files: ['pushed/tests/02'] },
  ]);
});
