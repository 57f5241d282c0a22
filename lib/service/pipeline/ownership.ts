/**
 * The one rule for which input owns an output. It goes by names alone:
 *
 * - A loose file that may be a test owns its result and its answer file.
 * - An archive owns its summary, its document, and each answer and result below its name that no other input is nearer to.
 *   Another input can be nearer when the bucket also has a real folder with the archive's name.
 *
 * An output that no input owns is an orphan.
 */
import { answerNameOf, byClaim } from '../../batch/grading/names/answer-names.ts';
import { isArchive, mayBeTest } from '../../batch/grading/names/kinds.ts';
import { ARCHIVES, answerKey, archivesAbove, documentKey, keptPartOf, nameIn, resultKey, vetName } from './keys.ts';

/** Returns the input that owns an output key, or undefined for an orphan. */
export type OwnerOf = (key: string) => string | undefined;

export function ownersAmong(inputs: string[]): OwnerOf {
  const named = new Map<string, string>();
  for (const input of inputs) {
    for (const key of keysNamedAfter(input)) {
      const rival = named.get(key);
      if (rival === undefined || byClaim(input, rival) < 0) named.set(key, input);
    }
  }

  const archives = new Set(inputs.filter(isUsableArchive));
  // In an archive such as "a\..\b.zip", the key of every result is cut off before the archive's name ends.
  const cutOff = new Map<string | undefined, string>();
  for (const archive of archives) {
    const kept = keptPartOf(resultKey(`${archive}/`));
    if (kept !== undefined) cutOff.set(kept, archive);
  }

  const archiveAbove = (key: string): string | undefined => {
    if (key.startsWith(ARCHIVES)) return undefined;
    return archivesAbove(nameIn(key)).findLast((archive) => archives.has(archive));
  };
  return (key) => named.get(key) ?? cutOff.get(keptPartOf(key)) ?? archiveAbove(key);
}

/** The output keys that are made from an input's own name. Those of an archive's tests are not among them. */
export function keysNamedAfter(input: string): string[] {
  if (isUsableArchive(input)) return [documentKey(input), resultKey(input)];
  if (isArchive(input)) return [resultKey(input)];
  return outputKeys([input]).flat();
}

/** The keys that these loose files would have if they were tests. */
export function outputKeys(names: string[]): [answers: string[], results: string[]] {
  const tests = names.filter(mayBeTest);
  const answers = tests.filter((name) => !vetName(name)).map(answerNameOf);
  return [[...new Set(answers.map(answerKey))], tests.map(resultKey)];
}

/** An archive whose name is refused has only the result that says so. */
export function isUsableArchive(input: string): boolean {
  return isArchive(input) && !vetName(input, 'archive');
}
