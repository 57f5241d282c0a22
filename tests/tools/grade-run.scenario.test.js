import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { ROOT } from '../../scripts/bundle.ts';
import { zip } from '../support/archives.js';
import { filesIn, grade, graded, isGone, useFolders } from '../support/commands.js';
import { readCsv } from '../support/stack.js';
import { ELEVEN, THREE, textOfKind } from '../support/texts.js';
import { until } from '../support/until.js';

const newFolder = useFolders();

describe('--run', () => {
  const judge = async (command, ...args) => {
    const cwd = newFolder({ '1.in': ELEVEN });
    const { code, results } = await graded(cwd, '.', '--run', command, ...args);
    return { code, cwd, ...results[0].run };
  };
  const gone = (cwd, file) => () => isGone(filesIn(cwd)[file]);

  test('gives the program each valid test, unpacked, and judges it against our answers', async () => {
    const tests = { 'big.in.gz': gzipSync(textOfKind('random')), '1.in': ELEVEN, '1.ans': '12', 'bad.in': '' };
    const command = `"${process.execPath}" "${ROOT}dist/cli.js" solve --strict`;
    const { stdout } = await grade(newFolder({ 'a.zip': zip(tests) }), 'a.zip', '--run', command, '--time-limit', '60');
    expect(stdout).toMatch(/^AC +\d+\.\d\d s +mismatch +11 +12 +a\.zip\/1\.in$/m);
    expect(stdout).toMatch(/^Program: 2 AC\. Slowest: /m);
  });

  test.each([
    ['printf " 11 \\r\\n\\n"; echo debug >&2', { code: 0, verdict: 'AC' }],
    ['echo 12', { code: 1, verdict: 'WA', message: 'The program printed "12".' }],
    ['echo 11 11', { code: 1, verdict: 'WA' }],
    ['true', { code: 1, verdict: 'WA', message: 'The program printed nothing.' }],
    ['yes', { code: 1, verdict: 'WA', message: 'The program printed over 1 MiB.' }],
    ['echo 11; echo oops >&2; exit 3', { code: 1, verdict: 'RE', message: 'The program exited with code 3: "oops".' }],
    [
      'printf "TypeError: x\\n    at error.js\\nv24\\n" >&2; exit 1',
      { message: expect.stringContaining('TypeError: x') },
    ],
    ['printf 1 >/dev/stdout; echo 1 >/dev/stdout', { verdict: 'AC' }],
    ['[ "$(ulimit -s)" = 262144 ] && echo 11', { verdict: 'AC' }],
    [
      'sh -c "echo Assertion n \\< 3 failed >&2; kill -ABRT \\$\\$"',
      { verdict: 'RE', message: 'The program was ended by SIGABRT: "Assertion n < 3 failed".' },
    ],
    ['kill -SEGV $$', { code: 1, verdict: 'RE', message: 'The program was ended by SIGSEGV.' }],
  ])('judges %s', async (command, expected) => expect(await judge(command)).toMatchObject(expected));

  test("--report gives the program's verdicts too", async () => {
    const cwd = newFolder({ '1.in': ELEVEN, '2.in': THREE });
    for (const file of ['r.csv', 'r.html']) await grade(cwd, '.', '--run', 'echo 11', '--report', file);
    const files = filesIn(cwd);
    expect(readCsv(files['r.csv'])).toMatchObject([
      { program: 'AC' },
      { program: 'WA', program_name: 'echo 11', program_message: 'The program printed "11".' },
    ]);
    expect(files['r.html']).toContain('The program is <code>echo 11</code>');
    expect(files['r.html']).toMatch(
      /<h1>The program failed 1 of 2 tests[\s\S]*WA<\/dt><dd>1[\s\S]*solved[\s\S]*2\.in<\/td><td>WA/,
    );
  });

  test('logs its progress on a pipe', async () => {
    const cwd = newFolder({ '1.in': ELEVEN });
    const args = [join(ROOT, 'dist/cli.js'), 'grade', '.', '--time-limit', '100', '--run', 'sleep 25'];
    const child = spawn(process.execPath, args, { cwd });
    const exited = once(child, 'exit');
    const [line] = await Promise.race([once(child.stderr, 'data'), exited]);
    child.kill('SIGINT');
    await exited;
    expect(String(line)).toMatch(/^(Grading|Judging): \d of 1, \d+ s/);
  });

  test('an empty command is wrong usage', async () => {
    expect(await grade(newFolder({ '1.in': ELEVEN }), '.', '--run', ' ')).toMatchObject({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining('Give a command'),
    });
  });

  test('a command that cannot start is a fault of the environment', async () => {
    const { code, stderr } = await grade(newFolder({ '1.in': ELEVEN }), '.', '--run', './missing');
    expect(code).toBe(2);
    expect(stderr).toMatch(/^The command could not be started: .*missing.*\n$/);
  });

  describe.runIf(process.platform === 'linux')('ends', () => {
    const WITH_CHILDREN = 'sleep 100 & echo $! > child; setsid sleep 100 & echo $! > runaway; wait';

    test('a runaway program with its children', async () => {
      const { cwd, verdict } = await judge(`yes >&2 & ${WITH_CHILDREN}`, '--time-limit', '1');
      expect(verdict).toBe('TLE');
      for (const file of ['child', 'runaway']) await until(gone(cwd, file));
    });

    test('what a finished program left running', async () => {
      const { cwd, verdict } = await judge('sleep 100 & echo $! > child; echo 11');
      expect(verdict).toBe('AC');
      await until(gone(cwd, 'child'));
    });

    test('the program on Ctrl-C', async () => {
      const cwd = newFolder({ '1.in': ELEVEN });
      const args = [join(ROOT, 'dist/cli.js'), 'grade', '.', '--time-limit', '100', '--run', WITH_CHILDREN];
      const child = spawn(process.execPath, args, { cwd });
      await until(() => filesIn(cwd).runaway);
      child.kill('SIGINT');
      expect(await once(child, 'exit')).toEqual([130, null]);
      for (const file of ['child', 'runaway']) await until(gone(cwd, file));
    });
  });
});
