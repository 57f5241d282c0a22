/** Checks that saving an answer changes no verdict, by grading the files around it with and without it. */
import { dirname, parse, relative, resolve, sep } from 'node:path';
import { Readable } from 'node:stream';
import { append, groupBy } from '../../base/lists.ts';
import { gradeReadings } from '../../batch/grading/batch.ts';
import { readAndSolve } from '../../batch/grading/file.ts';
import { composedFamilyOf, foldersAbove, partsOf } from '../../batch/grading/names/family.ts';
import { mayPair } from '../../batch/grading/names/kinds.ts';
import { goTogether } from '../../batch/grading/names/pairing.ts';
import { readFile } from '../../batch/grading/reading.ts';
import type { Result } from '../../batch/grading/result.ts';
import type { Readings } from '../../batch/grading/sorting.ts';
import { type DiskFile, linksBelow, relativesOf } from './files.ts';
import { readDiskFile } from './grade.ts';
import { hopsFrom, placeOf } from './paths.ts';

/** An answer to be saved. `name` is relative to one of the folders that grading could start from. */
interface Candidate {
  path: string;
  name: string;
  text: string;
}

/**
 * Returns the paths in `answers` that must not be written. `batch` is the graded files, which may link to anywhere.
 * `replacedTests` are the real paths of tests whose verdicts are meant to change.
 */
export async function wouldChangeVerdicts(
  folder: string,
  answers: Map<string, string>,
  batch: DiskFile[] = [],
  replacedTests = new Set<string>(),
): Promise<Set<string>> {
  if (answers.size === 0) return new Set();
  const linked = linkTargets([...batch, ...linksBelow(folder)]);
  const refused = new Set([...answers.keys()].filter((path) => linked.has(placeOf(path))));

  const byRoot = new Map<string, Candidate[]>();
  for (const [path, text] of answers) {
    for (const whole of new Set([resolve(path), placeOf(path)])) {
      for (const root of rootsFor(whole)) {
        append(byRoot, root, { path, text, name: relative(root, whole).replaceAll(sep, '/') });
      }
    }
  }
  for (const [root, candidates] of byRoot) {
    for (const path of await refusedBelow(root, candidates, replacedTests)) refused.add(path);
  }
  return refused;
}

/** The paths that any test or expected answer links to. */
function linkTargets(files: DiskFile[]): Set<string> {
  return new Set(files.filter(({ name }) => mayPair(name)).flatMap(({ path }) => hopsFrom(String(path)).slice(1)));
}

/** The roots from which a file could pair differently: its folder, and the parent of each folder like "in" or "out". */
function rootsFor(path: string): string[] {
  const roots = [dirname(path)];
  for (let folder = dirname(path); ; folder = dirname(folder)) {
    const { base } = parse(folder);
    if (base === '' || base.startsWith('.')) return roots;
    if (partsOf(`${base}/`).words.length > 0) roots.push(dirname(folder));
  }
}

async function refusedBelow(root: string, candidates: Candidate[], replacedTests: Set<string>): Promise<string[]> {
  const around = relativesOf(
    root,
    candidates.map(({ name }) => name),
  ).filter(({ path }) => !replacedTests.has(placeOf(String(path))));
  const families = groupBy(around, ({ name }) => composedFamilyOf(name));
  // An unreadable folder may hold an expected answer.
  const unseen = new Set(
    around.filter(({ fault }) => fault).map(({ name }) => composedFamilyOf(name.replace(/\/?$/, '/'))),
  );
  const mayLieUnseen = (name: string): boolean =>
    foldersAbove(name).some((folder) => unseen.has(composedFamilyOf(folder)));

  const refused: string[] = [];
  for (const [family, own] of groupBy(candidates, ({ name }) => composedFamilyOf(name))) {
    let readings: Readings = new Map();
    for (const file of families.get(family) ?? []) readings.set(file.name, await readDiskFile(file, readAndSolve));
    for (const { path, name, text } of own) {
      const reading = await readFile(name, Readable.from([Buffer.from(text)]), readAndSolve);
      const written = new Map(readings).set(name, reading);
      if (mayLieUnseen(name) || !isHarmless(name, readings, written)) refused.push(path);
      else readings = written;
    }
  }
  return refused;
}

/**
 * Whether adding `name` is harmless: the set of tests is unchanged, and each test that it could pair with either had no
 * expected answer and now matches, or keeps the one it had.
 */
function isHarmless(name: string, without: Readings, withIt: Readings): boolean {
  const before = gradeReadings(without).results;
  const after = gradeReadings(withIt).results;
  if (before.length !== after.length || without.get(name)?.glance?.startsLikeTest) return false;
  const takesIt = ({ expected }: Result): boolean => expected?.key === name;
  if (!after.some(takesIt) && after.some(({ input }) => goTogether(input, name))) return false;
  return after.every((now, i) => {
    const { input, verdict, expected } = before[i];
    if (now.input !== input) return false;
    if (takesIt(now)) return verdict === 'solved' && now.verdict === 'match';
    return now.expected?.key === expected?.key;
  });
}
