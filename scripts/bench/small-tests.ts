import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { build } from 'esbuild';
import { solve } from '../../lib/core/solve.ts';
import { ROAD_KINDS, textOfKind } from '../../lib/core/suite/road-kinds.ts';
import { suite } from '../../lib/core/suite/suite.ts';
import { save } from '../../lib/tools/disk/save.ts';
import { zipOf } from '../../lib/tools/disk/write-files.ts';
import { FUNCTION_BUNDLE } from '../bundle.ts';
import { CLI, inTurn, type Sample, SCRATCH, timeProcess } from './measure.ts';
import { atMost, type Goal, megabytes, ms, printTable, times, underSeconds } from './print.ts';

const PAIRS = 5000;

export function smallTest(seed: number): string {
  return textOfKind(ROAD_KINDS.random, 50, seed);
}

/** Tests of 50 lights with their answers, by name. */
export function smallPairs(count: number): Map<string, string> {
  const files = new Map<string, string>();
  for (let i = 0; i < count; i++) {
    const text = smallTest(i);
    files.set(`${i}.in`, text).set(`${i}.ans`, `${solve(text).answer}\n`);
  }
  return files;
}

/** `grade` on many small tests, against a script that only reads and solves them. Both are whole processes. */
export async function benchGrade(): Promise<Goal[]> {
  const top = join(SCRATCH, 'small');
  rmSync(top, { recursive: true, force: true });
  const files = smallPairs(PAIRS);
  for (const [name, text] of files) {
    const [stem, ending] = name.split('.');
    save(join(top, 'flat', name), text);
    save(join(top, 'split', ending === 'in' ? 'in' : 'out', `${stem}.txt`), text);
  }
  save(join(top, 'tests.zip'), await buffer(zipOf(files)));
  const script = join(top, 'pairs.cjs');
  await build({ ...FUNCTION_BUNDLE, entryPoints: ['scripts/bench/pairs.ts'], outfile: script });

  const layouts = [
    { name: 'a flat folder', path: 'flat', most: 2 },
    { name: 'in/ and out/ folders', path: 'split', most: 2 },
    { name: 'a zip', path: 'tests.zip', most: 2.5 },
  ];
  const reading = (): Promise<Sample> => timeProcess([process.execPath, script, join(top, 'flat')]);
  const gradings = layouts.map(({ path }) => grading(join(top, path)));
  const [floor, ...ours] = await inTurn([reading, ...gradings], 11, 1);
  if (floor.output !== String(PAIRS) || !ours.every(({ output }) => output.endsWith('5,000 tests: 5,000 match.'))) {
    throw new Error('Not every pair matched.');
  }
  printTable('5,000 pairs of 50 lights', [
    ['Run', 'Time', 'Against the script', 'Peak memory'],
    ...[floor, ...ours].map((run, i) => [
      i === 0 ? 'the script' : `grade, ${layouts[i - 1].name}`,
      ms(run.ms),
      times(run.ms / floor.ms),
      megabytes(run.peak),
    ]),
  ]);
  return layouts.map(({ name, most }, i) =>
    atMost(`Small tests in ${name}, against the script`, ours[i].ms / floor.ms, most),
  );
}

/** `grade --coverage`, as a whole process. Small random tests leave most gaps open, so each is searched for them. */
export async function benchCoverage(): Promise<Goal[]> {
  const top = join(SCRATCH, 'coverage');
  rmSync(top, { recursive: true, force: true });
  for (const { name, text } of suite(1)) save(join(top, 'suite', `${name}.in`), text());
  for (const [name, text] of smallPairs(PAIRS)) save(join(top, 'small', name), text);

  const [whole, plain, covered] = await inTurn(
    [grading(join(top, 'suite'), '--coverage'), grading(join(top, 'small')), grading(join(top, 'small'), '--coverage')],
    5,
    0,
  );
  if (!whole.output.includes('leave no gap') || !covered.output.includes('closes these gaps'))
    throw new Error('The gaps are wrong.');
  return [
    underSeconds('Coverage of the generated suite', whole.ms, 5),
    atMost('Coverage of 5,000 small tests, against plain grade', covered.ms / plain.ms, 3),
  ];
}

function grading(path: string, ...flags: string[]): () => Promise<Sample> {
  return () => timeProcess([process.execPath, CLI, 'grade', path, ...flags]);
}
