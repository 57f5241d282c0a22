/** grade --update on random folders with shared, linked and repeated answers. SEEDS=7-7 plays one seed again. */
import { lstatSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, test } from 'vitest';
import { readAndSolve } from '../../lib/batch/grading/file.ts';
import { seeded } from '../../lib/core/suite/random.ts';
import { readBatch } from '../../lib/tools/disk/batch.ts';
import { gradeBatch } from '../../lib/tools/disk/grade.ts';
import { grade, jsonOf, useFolders } from '../support/commands.js';
import { testOf } from '../support/layouts.js';
import { chosenSeeds, snapshot } from './disk-drills.js';

const newFolder = useFolders();

const GROUPS = ['a', 'b', 'c/deep'];
/** Few names and few values, so that tests and answers often meet, and often agree. */
const LAYOUTS = [
  { tests: ['#.in'], answers: ['#.ans'] },
  { tests: ['#.in'], answers: ['#.ans', '#.out'] },
  { tests: ['#.in', '#.txt'], answers: ['#.out'] },
  { tests: ['#.in', '#.dat'], answers: ['#.ans', '#.ok'] },
  { tests: ['#'], answers: ['#.a'] },
  { tests: ['in/#.txt'], answers: ['out/#.txt'] },
  { tests: ['in/#.in'], answers: ['out/#.out', 'in/#.ans'] },
  { tests: ['#.in'], answers: [] },
];

function drawFolder(random) {
  const pick = (items) => items[random(items.length)];
  const linkFrom = (name, target) => ({ link: posix.relative(posix.dirname(name), target) });
  const files = {};
  const tests = [];
  const answers = [];
  for (const group of GROUPS) {
    for (const number of [1, 2]) {
      const layout = pick(LAYOUTS);
      const named = (names) => names.map((name) => `${group}/${name.replace('#', number)}`);
      const value = pick(['1\n', '2\n', '1\n', '2\n', '3\n', '']);
      for (const name of named(layout.tests)) files[name] = testOf(1 + random(2));
      for (const name of named(layout.answers)) files[name] = value;
      tests.push(...named(layout.tests));
      answers.push(...named(layout.answers));
    }
  }
  for (const name of answers) {
    const target = pick([...answers, 'a/1.ans']);
    if (random(3) === 0 && target !== name) files[name] = linkFrom(name, target);
  }
  if (random(2) === 0) {
    files['d/in/1.txt'] = testOf(1 + random(2));
    files['d/out'] = linkFrom('d/out', `${pick(GROUPS)}/out`);
  }
  return { files, tests };
}

async function resultsIn(folder) {
  const { results } = await gradeBatch(readBatch(folder), readAndSolve);
  return new Map(results.map((result) => [result.input, result]));
}

const PATHS = {
  whole: () => '.',
  'a subfolder': (test) => posix.dirname(test),
  'one file': (test) => test,
};

const cases = Object.keys(PATHS).flatMap((way) => chosenSeeds(25).map((seed) => [way, seed]));

test.each(cases)('given %s with seed %i, it spoils nothing, and tells the truth', async (way, seed) => {
  const random = seeded(seed);
  const { files, tests } = drawFolder(random);
  const cwd = newFolder(files);
  const path = PATHS[way](tests[random(tests.length)]);
  const flags = random(2) === 0 ? ['--json'] : ['--json', '--strict'];
  const before = { files: snapshot(cwd), results: await resultsIn(cwd) };
  const run = await grade(cwd, path, '--update', ...flags);
  const after = { files: snapshot(cwd), results: await resultsIn(cwd) };
  const about = (name) => `${name}, after grade ${path} --update ${flags.join(' ')}\n${run.stderr}`;

  expect([...after.results.keys()]).toEqual([...before.results.keys()]);
  for (const [name, was] of before.results) {
    const now = after.results.get(name);
    const isNamed = path === '.' || `${name}/`.startsWith(`${path}/`);
    if (isNamed && was.verdict !== 'match' && now.verdict === 'match') continue;
    expect(now, about(name)).toEqual(was);
  }

  const { root } = readBatch(join(cwd, path));
  const told = [...run.stderr.matchAll(/^Updated "(.*?)"/gm)].map(([, name]) => lstatSync(join(root, name)).ino);
  const changed = [...before.files.keys()].filter((name) => after.files.get(name) !== before.files.get(name));
  for (const name of changed) expect(told, about(name)).toContain(lstatSync(join(cwd, name)).ino);
  const [, written = 0] = /Wrote (\d+)/.exec(run.stderr) ?? [];
  expect(after.files.size - before.files.size, about('the new files')).toBe(Number(written));

  const first = jsonOf(run);
  const second = jsonOf(await grade(cwd, path, ...flags));
  expect(first.code, about('the exit code')).toBe(second.code);
  expect(first.warnings, about('the warnings')).toEqual(second.warnings);
  expect(first.counts.mismatch, about('the mismatches')).toBe(second.counts.mismatch);
  for (const { input, verdict, expected } of second.results) {
    if (verdict === 'mismatch') expect(run.stderr, about(input)).toContain(`Left "${expected.key}"`);
  }
});
