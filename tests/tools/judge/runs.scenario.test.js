/** A verdict depends on the program alone, and not on other runs or on how busy the judge is. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { ROOT } from '../../../scripts/bundle.ts';
import { cli, filesIn, isGone, useFolders } from '../../support/commands.js';
import { readCsv } from '../../support/stack.js';
import { ELEVEN, FOUR, THREE } from '../../support/texts.js';
import { until } from '../../support/until.js';

const newFolder = useFolders();
const TESTS = { 't/1.in': ELEVEN, 't/2.in': THREE };
const start = (args, cwd) => spawn(process.execPath, [join(ROOT, 'dist/cli.js'), ...args], { cwd });

test("a program's own exit code 127 is its own fault", async () => {
  const run = 'echo "config: No such file or directory" >&2; exit 127';
  const { code, stdout } = await cli(['judge', '--run', run, 't/1.in'], { cwd: newFolder(TESTS) });
  expect(code).toBe(1);
  expect(stdout).toMatch(/^RE: /);
});

test('a character that cannot be seen is named, and is escaped in the CSV', async () => {
  const cwd = newFolder(TESTS);
  await cli(['judge', '--run', 'printf "11\\000"', 't', '--report', 'r.csv'], { cwd });
  expect(readCsv(filesIn(cwd)['r.csv'])).toMatchObject([
    { printed: '11\\u{0}', message: expect.stringContaining('cannot be seen'), stopped_early: 'yes' },
  ]);
});

test('a program that writes a file in place of printing is told so', async () => {
  const cwd = newFolder({ ...TESTS, 'a.js': "require('fs').writeFileSync('output.txt', '11')" });
  expect((await cli(['judge', 'a.js', 't'], { cwd })).stdout).toContain('It wrote the file "output.txt"');
});

test('no run finds the files as another run left them', async () => {
  const messy = `const fs = require('fs');
    console.log(fs.existsSync('seen') ? 0 : 11);
    fs.writeFileSync('seen', '');
    fs.rmSync(__filename);`;
  const cwd = newFolder({ 't/1.in': ELEVEN, 't/2.in': `${ELEVEN}\n`, 'c/a.js': messy });
  expect((await cli(['judge', 'c', 't', '--jobs', '1'], { cwd })).stdout).toContain('1 program: 1 AC.');
});

test('a program that overwrites its input spoils it for no later run', async () => {
  const run = 'read n t; echo 0 > /dev/stdin; [ $n = 5 ] && echo 12';
  const { stdout } = await cli(['judge', '--run', run, 't/1.in', '--json'], { cwd: newFolder(TESTS) });
  expect(JSON.parse(stdout).failure.original).toMatchObject({ lights: 5, message: 'The program printed "12".' });
});

test('only what is shown of each run is kept', async () => {
  const cwd = newFolder(Object.fromEntries(Array.from({ length: 200 }, (_, i) => [`t/${i}.in`, ELEVEN])));
  const args = ['judge', '--run', 'yes debug line | head -c 900000; echo 11', 't', '--all', '--json'];
  const { stdout } = await cli(args, { cwd, env: { NODE_OPTIONS: '--max-old-space-size=64' } });
  expect(JSON.parse(stdout).failed).toHaveLength(200);
});

describe.runIf(process.platform === 'linux')('on Linux', () => {
  test.each([
    ['MLE', `"${process.execPath}" -e 'Buffer.alloc(300 << 20, 1)'`],
    ['TLE', 'sleep 30'],
  ])('a program gets its %s though the judge itself is held up all the while', async (verdict, excess) => {
    const cwd = newFolder(TESTS);
    const run = `[ -e id ] || { echo $$ > id; until [ -e go ]; do sleep 0.01; done; }; ${excess}; echo 11`;
    const limit = verdict === 'TLE' ? '2' : '100';
    const child = start(
      ['grade', 't/1.in', '--run', run, '--memory-limit', '256', '--time-limit', limit, '--json'],
      cwd,
    );
    const printed = text(child.stdout);
    const id = await until(() => filesIn(cwd).id);
    child.kill('SIGSTOP');
    await once(spawn('touch', ['go'], { cwd }), 'exit');
    await until(() => isGone(id));
    child.kill('SIGCONT');
    expect(JSON.parse(await printed).results[0].run.verdict).toBe(verdict);
  });

  function supervise(words, cwd, clockSeconds) {
    const supervisor = spawn('python3', [join(ROOT, 'assets/supervisor.py')], { stdio: Array(4).fill('pipe') });
    const command = { words, cwd, env: {}, input: '/dev/null', sandbox: null };
    const limits = { seconds: 999, clockSeconds, bytes: null, outputBytes: 9, errorBytes: 9 };
    supervisor.stdin.write(`${JSON.stringify({ ...command, ...limits })}\n`);
    return supervisor;
  }

  test('a supervisor that is told to stop again, while it is stopping, still ends every process', async () => {
    const cwd = newFolder();
    const script = 'for i in $(seq 100); do sleep 100 & echo $! >> ids; done; touch begun; wait';
    const supervisor = supervise(['/bin/sh', '-c', script], cwd, 999);
    await until(() => 'begun' in filesIn(cwd));
    const signals = setInterval(() => supervisor.kill(), 1);
    await once(supervisor, 'exit').finally(() => clearInterval(signals));
    const ids = filesIn(cwd).ids.trim().split('\n');
    expect(ids.filter((id) => !isGone(id))).toEqual([]);
  });

  test('a run ends at its limit on the clock, though it has processor time left', async () => {
    const supervisor = supervise(['/bin/sleep', '999'], '/', 0.1);
    let replies = '';
    supervisor.stdout.on('data', (chunk) => {
      replies += chunk;
    });
    await until(() => replies.includes('}')).finally(() => supervisor.kill());
    expect(replies).toContain('"exceeded": "time"');
  });

  test("a program's children end with it, with no ps and though they leave its session", async () => {
    const cwd = newFolder({ ...TESTS, 'bin/sleep': { link: '/bin/sleep' }, 'bin/setsid': { link: '/usr/bin/setsid' } });
    const run = '(setsid sleep 100 & echo $! > orphan); echo 11';
    const { code } = await cli(['judge', '--run', run, 't/1.in'], { cwd, env: { PATH: join(cwd, 'bin') } });
    expect(code).toBe(0);
    expect(isGone(filesIn(cwd).orphan)).toBe(true);
  });

  describe('posing as a system on which nothing is measured', () => {
    const env = {
      NODE_OPTIONS: `--import=data:text/javascript,Object.defineProperty(process,'platform',{value:'darwin'})`,
    };

    test.each(['judge', 'grade'])('%s says so on the screen, in the JSON and in the reports', async (command) => {
      const cwd = newFolder(TESTS);
      const run = (...flags) =>
        cli([command, 't/1.in', '--run', 'echo 11', '--time-limit', '100', ...flags], { cwd, env });
      expect((await run('--report', 'r.html')).stdout).toContain('were not measured');
      expect((await run('--json', '--report', 'r.csv')).stdout).toContain('"unmeasured":["memory","processor-time"]');
      expect(filesIn(cwd)['r.html']).toContain('were not measured');
      expect(filesIn(cwd)['r.csv']).toContain('memory processor-time');
    });

    test('a program that runs out of time is ended with its children', async () => {
      const cwd = newFolder(TESTS);
      const run = 'sleep 100 & echo $! > child; wait';
      const { stdout } = await cli(['grade', 't/1.in', '--run', run, '--time-limit', '3'], { cwd, env });
      expect(stdout).toMatch(/^TLE /m);
      await until(() => isGone(filesIn(cwd).child));
    });
  });
});

test('an archive that is not opened stops judge, even behind a thousand other warnings', async () => {
  const strays = Array.from({ length: 1000 }, (_, i) => [`tests/stray${i}.ans`, '4']);
  const cwd = newFolder({ ...Object.fromEntries(strays), 'tests/1.in': FOUR, 'tests/more.7z': '7z' });
  const { code, stderr } = await cli(['judge', '--run', 'echo 4', '--tests', 'tests'], { cwd });
  expect(stderr).toContain('nothing was judged');
  expect(code).toBe(2);
});
