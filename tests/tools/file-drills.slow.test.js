/**
 * Random batches with links, under random commands on a disk that may be full. No command may change a verdict,
 * except that --update mends mismatches. Whatever a command replaces or deletes, on disk or in the bucket, it must name.
 * SEEDS=7-7 plays one seed again.
 */
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { anyOf } from '../../lib/base/patterns.ts';
import { readAndSolve } from '../../lib/batch/grading/file.ts';
import { seeded } from '../../lib/core/suite/random.ts';
import { readBatch } from '../../lib/tools/disk/batch.ts';
import { gradeBatch } from '../../lib/tools/disk/grade.ts';
import { cli, diskOf, useFolders } from '../support/commands.js';
import { testOf } from '../support/layouts.js';
import { useStack } from '../support/stack.js';
import { chosenSeeds, snapshot } from './disk-drills.js';

const stack = useStack();
const newFolder = useFolders();

const BATCHES = ['one', 'two'];
const STEPS = 4;
/** Few names, so that tests and answers often meet. */
const TESTS = ['#.in', '#.in', '#.txt', '#.dat', '#', 'in/#.in', 'in/#.txt'];
const ANSWERS = ['#.ans', '#.out', '#.out', '#.ok', '#.a', 'in/#.out', 'out/#.out', 'out/#.txt'];

/** The only reasons for which a command may stop here. */
const REFUSAL = /is a link that leads nowhere|No test in \S+ has a key|would be taken for something else/;
const DISK_FULL = /is over the limit on the size of a file/;

function drawFiles(random) {
  const pick = (items) => items[random(items.length)];
  const files = { 'outside/notes': 'mine\n', 'outside/1.ans': '7\n' };
  for (const batch of [...BATCHES, 'got']) {
    const nameFrom = (names) => `${batch}/${pick(names).replace('#', 1 + random(3))}`;
    const linkFrom = (name, target) => ({ link: '../'.repeat(name.split('/').length - 1) + target });
    for (let i = 0; i < 4; i++) {
      if (batch !== 'got') files[nameFrom(TESTS)] = testOf(1 + random(2));
      const answer = nameFrom(ANSWERS);
      const target = pick(['outside/notes', 'outside/1.ans', 'unmounted', nameFrom(ANSWERS)]);
      files[answer] = random(4) === 0 ? linkFrom(answer, target) : `${1 + random(2)}\n`;
    }
    if (random(4) === 0) files[`${batch}/more`] = { link: pick(['../outside', '../unmounted']) };
  }
  return files;
}

function drawCommand(random, prefix) {
  const pick = (items) => items[random(items.length)];
  const batch = pick(BATCHES);
  const out = ['--out', pick([batch, batch, 'got', ...BATCHES])];
  return pick([
    ['push', batch, '--prefix', prefix, ...out],
    ['push', batch, '--prefix', prefix, '--delete', ...out],
    ['status', `${prefix}/`, ...out],
    ['grade', batch, '--write'],
    ['grade', batch, '--update'],
  ]);
}

async function verdictsIn(top) {
  const verdicts = new Map();
  for (const batch of BATCHES) {
    const { results } = await gradeBatch(readBatch(join(top, batch)), readAndSolve);
    for (const { input, verdict, expected } of results) verdicts.set(`${batch}/${input}`, { verdict, expected });
  }
  return verdicts;
}

const objectsIn = async (prefix) => new Map((await stack.input.list(`${prefix}/`)).map(({ key, etag }) => [key, etag]));

async function play(seed) {
  const random = seeded(seed);
  const cwd = newFolder(drawFiles(random));
  const prefix = `seed-${seed}`;
  for (let step = 0; step < STEPS; step++) {
    const args = step === 0 ? ['push', 'one', '--prefix', prefix, '--out', 'one'] : drawCommand(random, prefix);
    const isDiskFull = random(5) === 0;
    const options = { cwd, under: isDiskFull ? diskOf(0) : [] };
    const before = { files: snapshot(cwd), verdicts: await verdictsIn(cwd), objects: await objectsIn(prefix) };
    const { code, stdout, stderr } = await (args[0] === 'grade' ? cli(args, options) : stack.cli(args, options));
    await stack.cloud.idle();
    const after = { files: snapshot(cwd), verdicts: await verdictsIn(cwd), objects: await objectsIn(prefix) };
    const about = (name) => `${name}, after step ${step}: ${args.join(' ')}\n${stderr}`;

    const isUpdate = args.includes('--update');
    const isRefused = code === 2 && !stderr.includes('belongs to another test');
    if (isRefused) expect(stderr, about('the refusal')).toMatch(isDiskFull ? anyOf([REFUSAL, DISK_FULL]) : REFUSAL);
    else expectWorkDone(args, { stdout, stderr }, before, after, about);

    expect([...after.verdicts.keys()], about('the tests')).toEqual([...before.verdicts.keys()]);
    for (const [name, was] of before.verdicts) {
      const now = after.verdicts.get(name);
      if (was.verdict === 'solved') expect(['solved', 'match'], about(name)).toContain(now.verdict);
      else if (isUpdate && name.startsWith(`${args[1]}/`) && was.verdict === 'mismatch' && now.verdict === 'match')
        continue;
      else expect(now, about(name)).toEqual(was);
    }
    for (const kind of ['files', 'objects']) {
      for (const [name, content] of before[kind]) {
        if (after[kind].get(name) === content) continue;
        const line = isUpdate ? `Updated "${name.slice(args[1].length + 1)}"` : `    ${name}\n`;
        expect(stderr, about(name)).toContain(line);
      }
    }
    for (const [name, content] of after.files) {
      if (before.files.get(name) === content) continue;
      expect(content, about(name)).toMatch(/^\d+\n$/);
      expect(name, about(name)).not.toMatch(/^outside\//);
    }
    actAsUser(random, cwd, after.files);
  }
}

/** It printed a row for each test, a push left each in the bucket, and each answer that it counts is on disk. */
function expectWorkDone([command, batch, ...flags], { stdout, stderr }, before, after, about) {
  expect(stdout, about('the table')).toMatch(/^\d+ tests?: /m);
  const tests = [...before.verdicts.keys()].filter((name) => name.startsWith(`${batch}/`));
  for (const name of tests.map((each) => each.slice(batch.length + 1))) {
    expect(stdout, about(name)).toContain(name);
    if (command === 'push') expect([...after.objects.keys()], about(name)).toContain(`${flags[1]}/${name}`);
  }
  const changed = [...after.files].filter(([name, content]) => before.files.get(name) !== content);
  if (command === 'grade') {
    const [, written = 0] = /Wrote (\d+) answer/.exec(stderr) ?? [];
    expect(
      changed.filter(([name]) => !before.files.has(name)),
      about('the answers'),
    ).toHaveLength(Number(written));
    return;
  }
  const [, count] = /Saved (\d+) answer/.exec(stderr);
  expect(changed.length, about('the answers')).toBeLessThanOrEqual(Number(count));
  const saved = [...after.files].filter(
    ([name, content]) => name.startsWith(`${flags.at(-1)}/`) && /^\d+\n$/.test(content),
  );
  expect(saved.length, about('the answers')).toBeGreaterThanOrEqual(Number(count));
}

/** Between two commands, the user edits a test or removes an answer. */
function actAsUser(random, cwd, files) {
  const names = [...files.keys()].filter((name) => BATCHES.includes(name.split('/')[0]));
  const name = names[random(names.length)];
  if (files.get(name).startsWith('2 1000')) writeFileSync(join(cwd, name), testOf(3));
  else rmSync(join(cwd, name));
}

test.each(chosenSeeds(30))('nothing is lost or falsified with seed %i', play);
