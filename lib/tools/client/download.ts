import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { mapLimited } from '../../base/concurrency.ts';
import { counted } from '../../base/counts.ts';
import { pathInside } from '../../batch/grading/archive/entry-names.ts';
import { isArchive } from '../../batch/grading/names/kinds.ts';
import { byKey, fold, naturally } from '../../batch/grading/names/letter-case.ts';
import { answerText, ownsAnswer, type Result } from '../../batch/grading/result.ts';
import { answerKey } from '../../service/pipeline/keys.ts';
import type { Bucket } from '../../service/storage/bucket.ts';
import { wouldChangeVerdicts } from '../disk/answer-guard.ts';
import type { DiskFile } from '../disk/files.ts';
import type { OnReplaced } from '../disk/folder-writer.ts';
import { isFileAt } from '../disk/paths.ts';
import { type Answer, saveAnswers } from '../disk/save-answers.ts';

export interface Destination {
  to: string;
  /** The folders to leave off the start of each answer's name. */
  prefix: string;
  /** The files that were pushed. */
  batch: DiskFile[];
}

const DOWNLOADS_AT_ONCE = 8;

interface Downloaded {
  summary: string;
  /** A message for each answer that could not be saved. */
  unsaved: string[];
}

/** Saves the answers, replacing earlier downloads. Skips any that would change a local test's verdict. */
export async function download(
  bucket: Bucket,
  results: Result[],
  destination: Destination,
  onReplaced: OnReplaced,
): Promise<Downloaded> {
  const answers: Answer[] = [];
  let stale = 0;
  await mapLimited(results.filter(ownsAnswer), DOWNLOADS_AT_ONCE, async (result) => {
    const { answerName, expected } = result;
    const path = answerName && placeFor(answerName, destination);
    if (!path) return;
    const text = answerText(result);
    if (text === undefined) {
      if (!expected && existsSync(path)) stale++;
      return;
    }
    const stored = await bucket.read(answerKey(answerName));
    if (stored?.text !== text) {
      throw new Error(`The answer "${answerName}" in ${bucket.name} is no longer its result's. Run "regrade".`);
    }
    answers.push({ test: result.input, path, text });
  });
  answers.sort((a, b) => naturally(fold(a.path), fold(b.path)) || byKey(a.test, b.test));
  const texts = new Map<string, string>();
  for (const { path, text } of answers) if (!texts.has(path)) texts.set(path, text);
  const refused = await wouldChangeVerdicts(destination.to, texts, destination.batch);
  const harmless = answers.filter(({ path }) => !refused.has(path));
  const unsaved = await saveAnswers(destination.to, harmless, onReplaced);

  const sentences = [`Saved ${counted(harmless.length - unsaved.length, 'answer')} in "${destination.to}".`];
  const displaced = results
    .filter((result) => !ownsAnswer(result) && result.answer !== undefined)
    .map(({ input, answerName }) => `The answer of "${input}" was not saved: "${answerName}" belongs to another test.`);
  if (refused.size > 0) {
    sentences.push(`Left ${counted(refused.size, 'expected answer')} untouched, so as to change no verdict.`);
  }
  if (stale > 0) sentences.push(`It still holds an earlier answer for ${counted(stale, 'invalid test')}.`);
  return { summary: sentences.join(' '), unsaved: [...displaced, ...unsaved] };
}

/** An archive's answers go in a folder of the same name, with ".answers" added if a file already has that name. */
function placeFor(answerName: string, { to, prefix }: Destination): string | undefined {
  const depth = answerName.normalize().startsWith(prefix.normalize()) ? prefix.split('/').length - 1 : 0;
  const name = pathInside(answerName.split('/').slice(depth).filter(Boolean).join('/'));
  return name?.split('/').reduce((folder, step) => {
    const path = join(folder, step);
    return isArchive(step) && isFileAt(path) ? `${path}.answers` : path;
  }, to);
}
