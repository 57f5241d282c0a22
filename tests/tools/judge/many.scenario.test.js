import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { Processors } from '../../../lib/tools/judge/running/processors.ts';
import { cli, filesIn, useFolders } from '../../support/commands.js';
import { deferred } from '../../support/deferred.js';
import { readCsv } from '../../support/stack.js';
import { ELEVEN, THREE } from '../../support/texts.js';

const newFolder = useFolders();
const MARKUP = 'class/=<b>10';
const SCRIPTS = {
  'class/2': 'read n t; [ $n = 5 ] && echo 11 || echo 3',
  'class/10': 'echo 11',
  [MARKUP]: 'echo "=1+<i>"',
};

function newClass(others) {
  const scripts = Object.entries(SCRIPTS).map(([name, text]) => [name, `#!/bin/sh\n${text}\n`]);
  const cwd = newFolder({ ...Object.fromEntries(scripts), 't/1.in': ELEVEN, 't/2.in': THREE, ...others });
  for (const name of Object.keys(SCRIPTS)) chmodSync(join(cwd, name), 0o755);
  return cwd;
}

describe('a folder of programs', () => {
  const cwd = newClass({ 'class/broken.js': ')(', 'class/no-compiler.cpp': '', 'class/notes.md': '' });
  const judge = (...args) => cli(['judge', 'class', 't', ...args], { cwd, env: { CXX: 'no-such-compiler' } });
  let table;
  let json;
  beforeAll(async () => {
    table = await judge('--all', '--report', 'r.html', '--save', 'bugs');
    json = await judge('--json', '--report', 'r.csv');
  });

  test('gets a row for each, in natural order, and a missing compiler stops no other', () => {
    expect(JSON.parse(json.stdout)).toMatchObject({
      format: 1,
      programs: [
        { program: MARKUP, verdict: 'WA', passed: 0 },
        { program: 'class/2', verdict: 'AC', passed: 2, tests: 2 },
        { program: 'class/10', verdict: 'WA', failure: { test: '2.in', lights: 2 } },
        { program: 'class/broken.js', verdict: 'CE' },
        { program: 'class/no-compiler.cpp', verdict: null, error: expect.stringContaining('no-such-compiler') },
      ],
      skipped: [{ name: 'class/notes.md', reason: 'not-a-program' }],
    });
    expect(json.code).toBe(2);
  });

  test('is shown as a table, with what was skipped', () => {
    expect(table.stdout).toMatch(/^WA +1\/2 +2\.in +\d\.\d\d s .* 2 {2}class\/10$/m);
    expect(table.stdout).toContain('Skipped 1 file that is no program:\n    class/notes.md\n');
    expect(table.stdout).toContain('5 programs: 1 AC, 2 WA, 1 CE, 1 not judged.');
  });

  test('has its names and output kept as text in the CSV', () => {
    const rows = readCsv(filesIn(cwd)['r.csv']);
    expect(rows).toHaveLength(5);
    expect(rows[0]).toMatchObject({ program: MARKUP, verdict: 'WA', printed: "'=1+<i>" });
  });

  test('has them kept as text in the page, which has each smallest test', () => {
    const page = filesIn(cwd)['r.html'];
    expect(page).not.toMatch(/<b>|<i>/);
    expect(page).toContain('=&#60;b&#62;10');
    expect(page).toContain('<pre>2 2\n1 0\n1 0\n0\n</pre>');
  });

  test('gets a folder for each program that fails, with a page that names it', () => {
    const saved = filesIn(join(cwd, 'bugs'));
    expect(new Set(Object.keys(saved).map((name) => name.split('/')[0]))).toEqual(
      new Set(['=<b>10', '10', 'broken.js']),
    );
    expect(saved['10/smallest.html']).toContain('"name":"class/10"');
  });
});

test('the last of several arguments is the tests, unless it is a source file', async () => {
  const cwd = newClass({ 'a.js': 'console.log(-1)' });
  const testsIn = async (...args) => {
    const { code, stdout } = await cli(['judge', ...args, '--json'], { cwd });
    expect(code).toBe(1);
    return JSON.parse(stdout).programs.map(({ tests }) => tests);
  };
  expect(await testsIn('class/2', 'class/10', 't')).toEqual([2, 2]);
  expect(await testsIn('class/10', 'a.js')).toEqual([127, 127]);
});

test('--report works for one program, and names it', async () => {
  const cwd = newClass();
  await cli(['judge', 'class/10', 't', '--report', 'r.html'], { cwd });
  expect(filesIn(cwd)['r.html']).toContain('<h1>class/10: wrong answer</h1>');
});

test('a program that is slow only beside another is tried again alone, and gets no TLE', async () => {
  // It sleeps for ever, unless the other has been and gone.
  const cwd = newFolder({
    'a.sh': 'if [ -e gone ] && [ -e tried ]; then echo 11; else touch tried; sleep 100; fi',
    'b.sh': 'touch gone; echo 11',
    '1.in': ELEVEN,
  });
  for (const name of ['a.sh', 'b.sh']) chmodSync(join(cwd, name), 0o755);
  const { stdout } = await cli(['judge', 'a.sh', 'b.sh', '1.in', '--jobs', '2', '--time-limit', '1'], { cwd });
  expect(stdout).toContain('2 programs: 2 AC.');
});

test('a task that needs every processor waits for the others, and holds back those behind it', async () => {
  const processors = new Processors(2);
  const { promise: released, resolve: release } = deferred();
  const order = [];
  const tasks = [
    processors.one(() => released.then(() => order.push('first'))),
    processors.all(async () => order.push('alone')),
    processors.one(async () => order.push('last')),
  ];
  await new Promise(setImmediate);
  release();
  await Promise.all(tasks);
  expect(order).toEqual(['first', 'alone', 'last']);
});

test.each([
  ['t/2.in', 't/1.in'],
  ['t', 't/1.in'],
  ['u/a.txt', 't/1.in'],
])('tests in %s, before those in %s, are refused and not passed over', async (first, last) => {
  const cwd = newClass({ 'u/a.txt': THREE });
  const { code, stderr } = await cli(['judge', 'class/10', first, last], { cwd });
  expect(code).toBe(2);
  expect(stderr).toContain(`"${first}" would not be run`);
});

test('a note among the programs that a shell lists is only skipped', async () => {
  const cwd = newClass({ 'class/README.txt': 'Week 1' });
  const { code, stdout } = await cli(['judge', 'class/2', 'class/README.txt', 't'], { cwd });
  expect(code).toBe(0);
  expect(stdout).toContain('Skipped 1 file that is no program');
});
