import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { ROOT } from '../../../scripts/bundle.ts';
import { cli, filesIn, useFolders } from '../../support/commands.js';
import { useStack } from '../../support/stack.js';
import { ELEVEN, FOUR, THREE } from '../../support/texts.js';
import { until } from '../../support/until.js';

const newFolder = useFolders();
const TESTS = { 't/1.in': ELEVEN, 't/2.in': THREE };
const start = (args, cwd) => spawn(process.execPath, [join(ROOT, 'dist/cli.js'), ...args], { cwd });

test('Ctrl-C replaces neither a report nor a saved failure', async () => {
  const earlier = { 'r.csv': 'complete', 'bug/smallest.in': THREE };
  const cwd = newFolder({ ...TESTS, ...earlier });
  const run = 'read n t; [ $n = 5 ] && echo 0 && exit; touch begun; sleep 100';
  const flags = ['--all', '--jobs', '1', '--time-limit', '100', '--report', 'r.csv', '--save', 'bug'];
  const child = start(['judge', '--run', run, 't', ...flags], cwd);
  const stderr = text(child.stderr);
  await until(() => 'begun' in filesIn(cwd));
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([130, null]);
  expect(await stderr).toContain('Kept the earlier "r.csv"');
  expect(filesIn(cwd)).toEqual({ ...TESTS, ...earlier, begun: '' });
});

test.each([
  ['judge', '--report', 't/1.in/r.csv'],
  ['judge', '--report', 'folder.csv'],
  ['judge', '--save', 't/1.in'],
  ['grade', '--report', 't/1.in/deeper/r.csv'],
])('%s %s %s is refused before anything is run', async (command, flag, path) => {
  const files = { ...TESTS, 'folder.csv/a': '' };
  const cwd = newFolder(files);
  const outcome = await cli([command, 't', '--run', 'touch ran', flag, path], { cwd });
  expect(outcome).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining(`"${path}"`) });
  expect(filesIn(cwd)).toEqual(files);
});

test('a report that turns out not to be writable does not lose the saved failure', async () => {
  const cwd = newFolder(TESTS);
  const { code, stderr } = await cli(['judge', '--run', 'touch out', 't', '--report', 'out/r.csv', '--save', 'bug'], {
    cwd,
  });
  expect(code).toBe(2);
  expect(stderr).toContain('"out/r.csv"');
  expect(filesIn(cwd)).toHaveProperty(['bug/smallest.in']);
});

test.each([
  [['grade', 't', '--write', '--report', 'r.csv'], 0, ['t/1.ans', 'r.csv']],
  [['judge', '--run', 'echo 0', 't', '--report', '/dev/stdout', '--save', 'bug'], 1, ['bug/smallest.in']],
  [['solve', 'crlf.in', '--diagram', 'd.html'], 0, ['d.html']],
])('%j writes its files though nobody reads either output', async (args, code, written) => {
  const cwd = newFolder({ ...TESTS, 't/bad.ans': '1', 'crlf.in': ELEVEN.replaceAll('\n', '\r\n') });
  const child = start(args, cwd);
  child.stdout.destroy();
  child.stderr.destroy();
  expect(await once(child, 'exit')).toEqual([code, null]);
  expect(Object.keys(filesIn(cwd))).toEqual(expect.arrayContaining(written));
});

const stack = useStack();

test.each([
  ['uploads', (call) => call.method === 'PUT'],
  ['waits', (call) => call.key.startsWith('results/')],
])('Ctrl-C while push %s says that pushing again finishes the job', async (step, isHeld) => {
  const args = [join(ROOT, 'dist/cli.js'), 'push', step, '--local', '--endpoint-url', stack.proxy.url];
  const child = spawn(process.execPath, args, { cwd: newFolder({ [`${step}/1.in`]: FOUR }) });
  stack.intercept = (call) => (call.signed.key === 'local' && isHeld(call) ? child.kill('SIGINT') : undefined);
  const [stderr, [code]] = await Promise.all([text(child.stderr), once(child, 'exit')]);
  expect(code).toBe(130);
  expect(stderr).toContain('Push again to finish the job');
});
