import { groupBy } from '../../base/lists.ts';
import { isWrapper } from '../../core/input/containers.ts';
import type { Solution } from '../../core/solve.ts';
import { composedFamilyOf, familyOf, fileOf } from './names/family.ts';
import { isArchive, isBadOnPurpose, isNamedAsAnswer, isZipBased, kindOf, mayPair } from './names/kinds.ts';
import { goTogether, pairUp } from './names/pairing.ts';
import type { Reading } from './reading.ts';
import { isSuspicious, type Reason, type Skipped } from './skipped.ts';
import { holdsInteger, isPlainlyTest, type Member, testsAmong } from './test-rules.ts';

export type Readings<S extends Solution = Solution> = Map<string, Reading<S>>;

/** Every file is a test, some test's expected answer, or skipped. */
interface Sorted {
  /** Each test, with the file that holds its expected answer. */
  tests: Map<string, string | undefined>;
  skipped: Skipped[];
}

/** "-1" or "Case #1: 4". */
const SHORT_LINE_WITH_DIGIT = /^(?=.*\d)[ -~]{1,30}$/;
/** "VERSION" and "timelimit.txt" hold one integer, and are no answers. */
const SETTING = /version|limit/i;

/** Classifies files, the same way for a folder, an archive and a bucket. `readings` must hold whole families. */
export function sortFiles(readings: Readings): Sorted {
  const sorted: Sorted = { tests: new Map(), skipped: [] };
  const textOf = (name: string): string | undefined => readings.get(name)?.glance?.expected.text;
  for (const family of familiesAmong(readings)) {
    const files = family.filter(({ reading }) => reading.kind !== 'folder-marker');
    const members = files.filter(
      ({ name, reading }) => reading.kind === 'given' || (mayPair(name) && !isBadOnPurpose(name)),
    );
    const tests = testsAmong(members);
    const answers = members.map(({ name }) => name).filter((name) => !tests.includes(name));
    const expected = pairUp(tests, answers);
    for (const test of tests) sorted.tests.set(test, expected.get(test));

    const used = new Set([...tests, ...expected.values()]);
    const repeatsAnswer = (name: string): boolean =>
      [...expected].some(([test, answer]) => goTogether(test, name) && textOf(answer) === textOf(name));
    for (const file of family) {
      if (!used.has(file.name)) {
        sorted.skipped.push({ name: file.name, reason: reasonToSkip(file, repeatsAnswer(file.name)) });
      }
    }
  }
  return { ...sorted, skipped: withLinkTargets(sorted, readings) };
}

/** A name's NFC and NFD forms are one family, unless each has a test of its own. */
function familiesAmong(readings: Readings): Member[][] {
  const files = Array.from(readings, ([name, reading]) => ({ name, reading }));
  return [...groupBy(files, ({ name }) => composedFamilyOf(name)).values()].flatMap((family) => {
    if (family.every(({ name }) => name === name.normalize())) return [family];
    const spellings = [...groupBy(family, ({ name }) => familyOf(name)).values()];
    return spellings.filter((spelling) => spelling.some(isPlainlyTest)).length > 1 ? spellings : [family];
  });
}

function reasonToSkip(file: Member, repeatsAnswer: boolean): Reason {
  const { name } = file;
  const { kind, glance } = file.reading;
  if (kind === 'folder-marker') return 'ignored';
  // A folder has a reading only if it could not be entered.
  if (kindOf(name.replace(/\/$/, '')) === 'ignored') return 'ignored';
  if (isBadOnPurpose(name)) return 'bad-on-purpose';
  if (isArchive(name)) return 'unopened-archive';
  if (glance?.unreadable) return glance.unreadable === 'lfs-pointer' ? 'lfs-pointer' : 'unreadable';
  if (isWrapper(glance?.container)) return 'wrapped';
  if (glance?.container && !isZipBased(name)) return 'unopened-archive';
  if (looksLikeAnswer(file)) return repeatsAnswer ? 'duplicate-answer' : 'answer-without-test';
  return glance?.startsLikeTest ? 'looks-like-a-test' : 'not-a-test';
}

/** A lone integer is most likely an answer under any name, as in "result" or "1.res". So is "-1" in "1.out". */
function looksLikeAnswer(file: Member): boolean {
  const { name, reading } = file;
  if (holdsInteger(file)) return isNamedAsAnswer(name) || !SETTING.test(fileOf(name));
  return isNamedAsAnswer(name) && SHORT_LINE_WITH_DIGIT.test(reading.glance?.expected.text ?? '');
}

/** Drops the warning about a file with an unrecognised name, if a test or an expected answer links to it. */
function withLinkTargets({ tests, skipped }: Sorted, readings: Readings): Skipped[] {
  const suspects = new Set(skipped.filter((file) => isSuspicious(file) && kindOf(file.name) === 'other'));
  if (suspects.size === 0) return skipped;
  const graded = new Set([...tests].flat().flatMap((name) => readings.get(name ?? '')?.identity ?? []));
  return skipped.map((file) => {
    const isTarget = suspects.has(file) && graded.has(readings.get(file.name)?.identity ?? '');
    return isTarget ? { ...file, reason: 'link-target' } : file;
  });
}
