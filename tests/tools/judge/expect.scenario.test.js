import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { below, cli, useFolders } from '../../support/commands.js';
import { judgingIn, RIGHT, TESTS } from '../../support/judging.js';

const newFolder = useFolders();
const judged = judgingIn(newFolder);

test('--expect does not pass a solution that it cannot run', async () => {
  const files = below('s/accepted/', {
    'a.js': RIGHT,
    'b.hs': 'main = print 11',
    'README.md': '',
    'road.h': '',
    'a.js~': '',
    Makefile: '',
    'c.js': { link: 'gone.js' },
  });
  const { code, programs } = await judged(['s', '--tests', 't', '--expect'], files);
  expect(code).toBe(1);
  expect(programs).toMatchObject([
    { verdict: 'AC' },
    { verdict: null, unjudged: expect.stringContaining('language') },
    { program: join('s', 'accepted', 'c.js'), verdict: null },
  ]);
});

test('--expect names each program that does not do what its folder says', async () => {
  const on = (first, second) => `#!/bin/sh\nread n t\nif [ $n = 5 ]; then ${first}; else ${second}; fi\n`;
  const scripts = {
    'accepted/good': on('echo 11', 'echo 3'),
    'accepted/wrong': on('echo 11', 'echo 4'),
    'run_time_error/good': on('echo 0', 'exit 1'),
    'time_limit_exceeded/crashes': on('sleep 99', 'exit 1'),
    'time_limit_exceeded/good': on('echo 0', 'sleep 99'),
    'wrong_answer/crashes': on('echo 0', 'exit 1'),
    'wrong_answer/good': on('echo 11', 'echo 4'),
    'wrong_answer/passes': on('echo 11', 'echo 3'),
    'other/unchecked': on('exit 1', 'exit 1'),
  };
  const cwd = newFolder({ ...TESTS, ...below('s/', scripts) });
  for (const name of Object.keys(scripts)) chmodSync(join(cwd, 's', name), 0o755);
  const judge = (...paths) => cli(['judge', ...paths, '--tests', 't', '--expect', '--time-limit', '1'], { cwd });
  const { code, stdout } = await judge('s');
  expect(code).toBe(1);
  expect(stdout.split('judged to the end:\n')[1].match(/s\/\w+\/\w+/g)).toEqual([
    's/accepted/wrong',
    's/time_limit_exceeded/crashes',
    's/wrong_answer/crashes',
    's/wrong_answer/passes',
  ]);
  expect(stdout).toContain('s/other/unchecked (its folder does not say what to expect)');
  expect((await judge('s/accepted/good', 's/wrong_answer/good')).code).toBe(0);
  expect((await judge('s/other')).code).toBe(2);
});
