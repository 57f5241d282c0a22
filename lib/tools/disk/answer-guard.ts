/**
 * The one check before any answer is saved. It grades the files around each answer as they are, and as they would be.
 * A test's expected answer may change only if the caller allows it for that test, and only so that the test matches.
 */
import { dirname, parse, relative, sep } from 'node:path';
import { Readable } from 'node:stream';
import { append, groupBy } from '../../base/lists.ts';
import { gradeReadings } from '../../batch/grading/batch.ts';
import { readAndSolve } from '../../batch/grading/file.ts';
import { composedFamilyOf, foldersAbove, partsOf } from '../../batch/grading/names/family.ts';
import { goTogether } from '../../batch/grading/names/pairing.ts';
import { readFile } from '../../batch/grading/reading.ts';
import { answerText, type Result, type Verdict } from '../../batch/grading/result.ts';
import type { Readings } from '../../batch/grading/sorting.ts';
import { type DiskFile, relativesOf } from './files.ts';
import { readDiskFile } from './grade.ts';
import { type Route, routesTo } from './links.ts';
import { placeOf } from './paths.ts';

/** What the guard knows besides the answers. A place is a path as `placeOf` gives it. */
export interface Scope {
  /** The files and links through which a test might read one of the answers. */
  readers: DiskFile[];
  /** Whether the test at this place may go from this verdict to `match`. By default, only a `solved` one may. */
  mayChange?(test: string, verdict: Verdict): boolean;
  /** The places of the tests that are replaced along with their answers. */
  replacedTests?: Set<string>;
}

/** Why an answer must not be saved. */
export interface Refusal {
  /** The place of the test that stands in its way, if one does. */
  test?: string;
}

/** A route to an answer, named as grading would name it from some root. */
type NamedRoute = Route & { name: string };

/** The files that could pair with some of the answers, as they are now. */
interface Family {
  routes: NamedRoute[];
  readings: Readings;
  results: Result[];
  /** Each file's place, by its name. */
  places: Map<string, string>;
  /** A folder that cannot be read may hold more of them. */
  isPartlyUnseen: boolean;
}

/** A name that would read differently, because the answer at `place` is saved. */
interface Change {
  name: string;
  place: string;
  text: string;
}

/** Returns the paths of the answers that must not be saved. If two answers have one place, the first counts. */
export async function wouldChangeVerdicts(
  answers: { path: string; text: string }[],
  { readers, mayChange = (_test, verdict) => verdict === 'solved', replacedTests = new Set() }: Scope,
): Promise<Map<string, Refusal>> {
  const byPlace = groupBy(answers, ({ path }) => placeOf(path));
  const planned = new Map([...byPlace].map(([place, [first]]) => [place, first.text]));
  const paths = answers.map(({ path }) => path);
  const families = await familiesOf(routesTo(paths, readers), replacedTests);

  // Leaving out one answer changes what the others do, so go round until every answer that is left passes.
  const refused = new Map<string, Refusal>();
  for (let before = Infinity; planned.size < before; ) {
    before = planned.size;
    for (const family of families) {
      for (const [place, refusal] of await refusalsIn(family, changesIn(family, planned), mayChange)) {
        planned.delete(place);
        for (const { path } of byPlace.get(place) ?? []) refused.set(path, refusal);
      }
    }
  }
  return refused;
}

async function familiesOf(routes: Route[], replacedTests: Set<string>): Promise<Family[]> {
  const byRoot = new Map<string, NamedRoute[]>();
  for (const route of routes) {
    for (const root of rootsFor(route.path)) {
      append(byRoot, root, { ...route, name: relative(root, route.path).replaceAll(sep, '/') });
    }
  }
  const families: Family[] = [];
  for (const [root, named] of byRoot) {
    for await (const family of familiesBelow(root, named, replacedTests)) families.push(family);
  }
  // Seen from inside "out/", the empty answer of "in/1.txt" looks like an invalid test. The wider view is the true one.
  const answers = new Set(families.flatMap(placesOfAnswers));
  const misreadsAnswer = ({ results, places }: Family): boolean =>
    results.some(({ input, error }) => error?.code === 'empty' && answers.has(places.get(input) ?? ''));
  return families.filter((family) => !misreadsAnswer(family));
}

function placesOfAnswers({ results, places }: Family): string[] {
  return results.flatMap(({ expected }) => (expected && places.get(expected.key)) ?? []);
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

async function* familiesBelow(root: string, named: NamedRoute[], replacedTests: Set<string>): AsyncGenerator<Family> {
  const names = named.map(({ name }) => name);
  const around = relativesOf(root, names)
    .map((file) => ({ file, place: placeOf(String(file.path)) }))
    .filter(({ place }) => !replacedTests.has(place));
  const members = groupBy(around, ({ file }) => composedFamilyOf(file.name));
  const unseen = new Set(
    around.filter(({ file }) => file.fault).map(({ file }) => composedFamilyOf(file.name.replace(/\/?$/, '/'))),
  );
  for (const [key, routes] of groupBy(named, ({ name }) => composedFamilyOf(name))) {
    const readings: Readings = new Map();
    const places = new Map<string, string>();
    for (const { file, place } of members.get(key) ?? []) {
      readings.set(file.name, await readDiskFile(file, readAndSolve));
      places.set(file.name, place);
    }
    const folders = routes.flatMap(({ name }) => foldersAbove(name));
    const isPartlyUnseen = folders.some((folder) => unseen.has(composedFamilyOf(folder)));
    yield { routes, readings, results: gradeReadings(readings).results, places, isPartlyUnseen };
  }
}

/** A saved answer takes the place of a link, so a route ends at the first place on it that is planned. */
function changesIn({ routes }: Family, planned: Map<string, string>): Change[] {
  return routes.flatMap(({ name, hops }) => {
    const place = hops.find((hop) => planned.has(hop));
    return place === undefined ? [] : { name, place, text: planned.get(place) as string };
  });
}

/** The places to leave out, for the first kind of harm that these changes would do. Others may go away with it. */
async function refusalsIn(
  { readings, results, places, isPartlyUnseen }: Family,
  changes: Change[],
  mayChange: NonNullable<Scope['mayChange']>,
): Promise<[place: string, refusal: Refusal][]> {
  if (changes.length === 0) return [];
  const refuse = (some: Change[]): [string, Refusal][] => some.map(({ place }) => [place, {}]);
  const before = new Map(results.map((result) => [result.input, result]));
  if (isPartlyUnseen) return refuse(changes);
  const overTests = changes.filter(({ name }) => before.has(name) || readings.get(name)?.glance?.startsLikeTest);
  if (overTests.length > 0) return refuse(overTests);

  const after = await gradeWith(readings, changes);
  if (after.length !== before.size || after.some(({ input }) => !before.has(input))) return refuse(changes);
  const was = ({ input }: Result): Result => before.get(input) as Result;
  const takersOf = ({ name }: Change): Result[] => after.filter(({ expected }) => expected?.key === name);
  const refuseFor = (objectorTo: (change: Change) => Result | undefined): [string, Refusal][] =>
    changes.flatMap((change): [string, Refusal][] => {
      const objector = objectorTo(change);
      return objector ? [[change.place, { test: places.get(objector.input) }]] : [];
    });

  const isAllowed = (now: Result): boolean =>
    now.verdict === 'match' && mayChange(places.get(now.input) as string, was(now).verdict);
  const harmful = refuseFor((change) => takersOf(change).find((now) => !isAllowed(now)));
  if (harmful.length > 0) return harmful;

  // A file that no test takes may be the copy that another judge reads, so it changes only along with the original.
  const isCopyFor = (now: Result, { text }: Change): boolean =>
    was(now).verdict === 'mismatch' && now.verdict === 'match' && answerText(now) === text;
  const strays = refuseFor((change) => {
    if (takersOf(change).length > 0) return undefined;
    return after.find((now) => goTogether(now.input, change.name) && !isCopyFor(now, change));
  });
  if (strays.length > 0) return strays;

  const keepsItsFile = (now: Result): boolean => now.expected?.key === was(now).expected?.key;
  const takesChange = (now: Result): boolean => changes.some(({ name }) => name === now.expected?.key);
  return after.every((now) => keepsItsFile(now) || takesChange(now)) ? [] : refuse(changes);
}

async function gradeWith(readings: Readings, changes: Change[]): Promise<Result[]> {
  const changed = new Map(readings);
  for (const { name, text } of changes) {
    changed.set(name, await readFile(name, Readable.from([Buffer.from(text)]), readAndSolve));
  }
  return gradeReadings(changed).results;
}
