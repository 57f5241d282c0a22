import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, onTestFinished, test } from 'vitest';
import { ROOT } from '../../../scripts/bundle.ts';
import { cli, filesIn, isGone, useFolders } from '../../support/commands.js';
import { ELEVEN, FOUR, THREE } from '../../support/texts.js';
import { until } from '../../support/until.js';

const newFolder = useFolders();
const TESTS = { 't/1.in': ELEVEN, 't/2.in': THREE, 't/10.in': FOUR };
const judge = (args, files = TESTS) => cli(['judge', ...args], { cwd: newFolder(files) });
const judged = async (args, files) => JSON.parse((await judge([...args, '--json'], files)).stdout);
const node = (code) => `"${process.execPath}" -e '${code}'`;

test('a failure of the suite is one screen, with the smallest test, and leaves nothing on disk but what --save asks for', async () => {
  const cwd = newFolder();
  const TMPDIR = newFolder();
  const { code, stdout } = await cli(['judge', '--run', 'echo 11; echo thinking >/dev/stderr', '--save', 'bug'], {
    cwd,
    env: { TMPDIR },
  });
  expect(code).toBe(1);
  expect(stdout).toBe(`WA: wrong answer on 002-sample-2.
Judging stopped there, at test 2 of 127 from the generated suite. --all runs the rest.

The smallest test found that fails in the same way has 2 lights, down from 6:
    2 2
    1 0
    1 0
    0

The program printed  11
The right answer is  0
The program's answer implies 11 s of waiting, and the least is 0 s.

The best trip:
    Start at 0. Drive for 0 s, and never wait.

The end of its standard error:
    thinking
`);
  expect(filesIn(cwd)).toMatchObject({ 'bug/smallest.in': '2 2\n1 0\n1 0\n0\n', 'bug/smallest.ans': '0\n' });
  expect(readdirSync(TMPDIR)).toEqual([]);
});

test('it stops at the first failure in natural order, unless --all is given', async () => {
  const failure = {
    test: '2.in',
    input: '2 2\n1 0\n1 0\n0\n',
    answer: 0,
    printed: '11',
    message: 'The program printed "11".',
  };
  expect(await judged(['--run', 'echo 11', 't'])).toMatchObject({
    format: 1,
    verdict: 'WA',
    passed: 1,
    tests: 3,
    failure,
  });
  const { passed, failed } = await judged(['--run', 'echo 4', 't', '--all', '--jobs', '3']);
  expect(passed).toBe(1);
  expect(failed.map(({ test }) => test)).toEqual(['1.in', '2.in']);
});

test('--stress finds what the tests miss', async () => {
  expect(await judged(['--run', 'echo 11', 't/1.in', '--stress', '30'])).toMatchObject({
    verdict: 'WA',
    failure: { test: expect.stringMatching(/^stress-/) },
  });
});

test('a shrunk test fails in the same way, and not just in any', async () => {
  const { failure } = await judged(['--run', 'read n t; [ $n -ge 4 ] && exit 3; exit 4', 't/1.in']);
  expect(failure).toMatchObject({ input: expect.stringMatching(/^4 2\n/), message: 'The program exited with code 3.' });
});

test('a shrunk test keeps its exit code and its exception, whatever numbers that tells of', async () => {
  const byCode = 'if [ $n = 2 ]; then echo "KeyError: $n, $t" >&2; exit 4; fi';
  const byException = 'if [ $n = 3 ]; then echo ValueError >&2; exit 3; fi';
  const run = `read n t; ${byCode}; ${byException}; echo "KeyError: $n, $t" >&2; exit 3`;
  const { failure } = await judged(['--run', run, 't/1.in']);
  expect(failure.message).toBe('The program exited with code 3: "KeyError: 4, 2".');
});

test("a failure that comes of a test's form says so", async () => {
  const { failure } = await judged(['--run', 'grep -q , || echo 11', '1.in'], { '1.in': ELEVEN.replace(' ', ',') });
  expect(failure.message).toMatch(/passes the same test in the exact contest format.*commas/);
});

test('a TLE is not shrunk, and says what the test defeats', async () => {
  const long = '2 1000000000\n1 0\n1 5\n7\n';
  const { verdict, failure } = await judged(
    ['--run', 'read n t; [ $t = 2 ] && exit; while :; do :; done', '1.in', '--time-limit', '0.2'],
    {
      '1.in': long,
    },
  );
  expect(verdict).toBe('TLE');
  expect(failure).toMatchObject({ input: long, message: expect.stringContaining('tries every start') });
});

test.each([
  ['a tiny test', ELEVEN],
  ['a long cycle', '2 1000000000\n1 0\n1 5\n7\n'],
])('a program that never ends on %s is not called slow', async (_, text) => {
  const { failure } = await judged(['--run', 'while :; do :; done', '1.in', '--time-limit', '0.2'], { '1.in': text });
  expect(failure.message).toMatch(/^The program does not end even on a tiny test/);
});

test('lines above the right answer are shown as lines, and the test is not shrunk', async () => {
  const { stdout } = await judge(['--run', 'echo step 1; echo step 2; echo 11', 't/1.in']);
  expect(stdout).toContain('Its last line is the right answer.');
  expect(stdout).toContain('The test has 5 lights');
  expect(stdout).toContain('The program printed 3 lines:\n    step 1\n    step 2\n    11\n');
});

test('output that varies from run to run is named as that', async () => {
  const { failure } = await judged(['--run', 'echo >> runs; [ $(wc -l < runs) = 3 ] && echo 11 || echo 12', 't/1.in']);
  expect(failure).toMatchObject({ input: ELEVEN, message: expect.stringMatching(/varies from run to run.*passed/) });
});

test('an answer below the driving time is named as that', async () => {
  const { failure } = await judged(['--run', 'echo -1', 't/1.in']);
  expect(failure.notes).toEqual(["The program's answer is less than the 0 s that the driving alone takes."]);
});

test('shrinking says when it ran out of time', async () => {
  const { stdout } = await judge(['--run', 'read n t; [ $n = 5 ] && exit 3; sleep 0.4', 't/1.in']);
  expect(stdout).toContain('Shrinking ran out of time');
});

test("a program that passes the user's own tests is pointed to harder ones", async () => {
  expect((await judge(['--run', 'echo 11', 't/1.in'])).stdout).toMatch(/^AC.*\n.*grade t\/1\.in --coverage.*--stress/);
});

test('a source file of an unknown language is not run as a script, whatever its execute bit says', async () => {
  const cwd = newFolder({ ...TESTS, 'a.pas': 'echo 11' });
  chmodSync(join(cwd, 'a.pas'), 0o755);
  const { code, stderr } = await cli(['judge', 'a.pas', 't'], { cwd });
  expect(code).toBe(2);
  expect(stderr).toContain('neither a binary nor a script');
});

test('grade --run with a source file points to judge', async () => {
  const { code, stderr } = await cli(['grade', 't', '--run', 'bob.cpp'], {
    cwd: newFolder({ ...TESTS, 'bob.cpp': '' }),
  });
  expect(code).toBe(2);
  expect(stderr).toContain('late-for-work judge bob.cpp');
});

test.each([
  [[], /Give a program/],
  [['a.c', 't', '--run', 'true'], /not both/],
  [['t'], /is a folder/],
  [['t/1.in'], /not executable.*\.cpp/],
  [['missing.cpp'], /does not exist/],
  [['--run', './missing'], /could not be started/],
  [['--run', 'true', 'a.c'], /no valid test/],
])('judge %j is wrong usage', async (args, message) => {
  expect(await judge(args, { ...TESTS, 'a.c': 'int main() {}' })).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
});

test('a missing compiler is a fault of the environment', async () => {
  const { code, stderr } = await cli(['judge', 'a.cpp'], {
    cwd: newFolder({ 'a.cpp': '' }),
    env: { CXX: 'no-such-compiler' },
  });
  expect(code).toBe(2);
  expect(stderr).toContain('needs no-such-compiler, which was not found');
});

describe.runIf(process.platform === 'linux')('on Linux', () => {
  test('memory is measured against the limit', async () => {
    const hungry = [
      '--run',
      node('const kept = Buffer.alloc(150e6, 1); setTimeout(() => console.log(11 * kept[0]), 50)'),
      't/1.in',
    ];
    const { verdict, megabytes } = await judged(hungry);
    expect(verdict).toBe('AC');
    expect(megabytes).toBeGreaterThan(143);
    expect((await judged([...hungry, '--memory-limit', '100'])).verdict).toBe('MLE');
  });

  test('time spent waiting for a processor is not charged', async () => {
    const loop = () => spawn('taskset', ['-c', '0', 'sh', '-c', 'while :; do :; done'], { detached: true });
    const busy = Array.from({ length: 5 }, loop);
    onTestFinished(() => busy.map((child) => child.kill()));
    // It needs over a second by the clock, and gets at most a sixth of that processor.
    const starved =
      "exec taskset -c 0 sh -c 's=$(date +%s); while [ $(date +%s) -lt $((s + 2)) ]; do :; done; echo 11'";
    expect((await judged(['--run', starved, 't/1.in', '--time-limit', '0.7'])).verdict).toBe('AC');
  });

  test.each(['SIGINT', 'SIGTERM', 'SIGKILL', 'SIGUSR2'])('%s leaves no program running and no file', async (signal) => {
    const cwd = newFolder(TESTS);
    const TMPDIR = newFolder();
    const stuck =
      'read n t; [ $n = 5 ] && echo 11 && exit; setsid sleep 100 & echo $! > runaway; sleep 0.3; echo $$ > shell; sleep 100';
    const args = [join(ROOT, 'dist/cli.js'), 'judge', '--run', stuck, 't', '--jobs', '1', '--time-limit', '100'];
    const child = spawn(process.execPath, args, { cwd, env: { ...process.env, TMPDIR } });
    const printed = text(child.stdout);
    await until(() => filesIn(cwd).shell);
    child.kill(signal);
    const [code] = await once(child, 'exit');
    if (signal === 'SIGINT')
      expect([code, await printed]).toEqual([130, 'Interrupted, having passed 1 of 3 tests from "t".\n']);
    for (const file of ['shell', 'runaway']) await until(() => isGone(filesIn(cwd)[file]));
    await until(() => readdirSync(TMPDIR).length === 0);
  });
});
