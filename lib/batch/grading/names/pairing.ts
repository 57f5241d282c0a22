import { usualAnswersOf } from './answer-names.ts';
import { ANSWER_ENDINGS, isInputWord, isOutputWord, partsOf, TEST_ENDINGS, withoutGzip } from './family.ts';
import { byKey, fold } from './letter-case.ts';

/** Whether, of two paths of one family, the second is named as an expected answer of the first. */
export function goTogether(test: string, answer: string): boolean {
  return changesBetween(test, answer) !== undefined;
}

/**
 * Maps each test of a family to its expected answer, if any. An answer goes only to the tests that it fits best: if
 * both A.in and a.in exist, only a.in gets a.ans.
 */
export function pairUp(tests: string[], answers: string[]): Map<string, string> {
  const isOnePair = tests.length === 1 && answers.length === 1; // the usual case, with nothing to rank
  if (isOnePair) return new Map(goTogether(tests[0], answers[0]) ? [[tests[0], answers[0]]] : []);
  const fits = answers.flatMap((answer) => {
    const all = tests.flatMap((test) => fitOf(test, answer) ?? []);
    const least = all.reduce((best, { distance }) => Math.min(best, distance), Infinity);
    return all.filter(({ distance }) => distance === least);
  });
  // The best fit comes last, and so is the one that the map keeps.
  fits.sort((a, b) => b.distance - a.distance || b.rank - a.rank || byKey(b.answer, a.answer));
  return new Map(fits.map(({ test, answer }) => [test, answer]));
}

interface Fit {
  test: string;
  answer: string;
  /** Lower is better. An unusual name costs most, then a different letter case, then each change in an unusual name. */
  distance: number;
  /** Its place among the test's usual answers. */
  rank: number;
}

const UNUSUAL = 1_000_000;
const OTHER_CASE = 100_000;

function fitOf(test: string, answer: string): Fit | undefined {
  const changes = changesBetween(test, answer);
  if (changes === undefined) return undefined;
  const rank = usualAnswersOf(test)
    .map(fold)
    .indexOf(fold(withoutGzip(answer)));
  const from = partsOf(test);
  const to = partsOf(answer);
  const otherWordCase = from.words.some(
    (word, i) => word === to.words[i] && from.originalWords[i] !== to.originalWords[i],
  );
  const otherCases = Number(otherWordCase) + Number(from.texts.join() !== to.texts.join());
  return { test, answer, rank, distance: (rank < 0 ? UNUSUAL + changes : 0) + otherCases * OTHER_CASE };
}

/** How many changes turn the test's path into the answer's, or undefined if the two cannot pair. */
function changesBetween(test: string, answer: string): number | undefined {
  const from = partsOf(test);
  const to = partsOf(answer);
  const inFolders = swaps(from.words.slice(0, from.inFolders), to.words.slice(0, from.inFolders));
  const inName = swaps(from.words.slice(from.inFolders), to.words.slice(from.inFolders));
  const inEndings = [swaps(from.endings, to.endings)];
  if (ANSWER_ENDINGS.includes(to.endings.at(-1) ?? '')) {
    const kept = to.endings.slice(0, -1);
    inEndings.push(1 + swaps(from.endings, kept));
    if (TEST_ENDINGS.includes(from.endings.at(-1) ?? '')) inEndings.push(1 + swaps(from.endings.slice(0, -1), kept));
  }
  const changes = inFolders + inName + Math.min(...inEndings);
  return inFolders <= 1 && changes > 0 && changes < Infinity ? changes : undefined;
}

/** How many input words became output words, or Infinity if anything else differs. */
function swaps(from: string[], to: string[]): number {
  if (from.length !== to.length) return Infinity;
  let count = 0;
  for (const [i, word] of from.entries()) {
    if (word === to[i]) continue;
    if (!isInputWord(word) || !isOutputWord(to[i])) return Infinity;
    count++;
  }
  return count;
}
