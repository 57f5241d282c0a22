/** The stored answers that a push changes. */

import { fieldsOf } from '../../base/json.ts';
import { isArchive } from '../../batch/grading/names/kinds.ts';
import { answerText, ownsAnswer, type Result } from '../../batch/grading/result.ts';
import { ANSWERS, answerKey, RESULTS } from '../../service/pipeline/keys.ts';
import { etagsOf } from '../../service/pipeline/listing.ts';
import { type Output, readOutputs, type StoredOutputs } from '../../service/pipeline/outputs.ts';
import { outputKeys } from '../../service/pipeline/plan-family.ts';
import { type ChangedAnswer, changedAnswers } from '../../service/pipeline/stored-grades.ts';
import type { Bucket } from '../../service/storage/bucket.ts';
import { outputsOfArchive } from './results.ts';

/** Reads the current outputs of these files, before the upload changes them. */
export async function outputsBeforePush(output: Bucket, keys: string[]): Promise<StoredOutputs> {
  const existing: string[] = [];
  for (const wanted of outputKeys(keys)) existing.push(...(await etagsOf(output, wanted)).keys());
  const stored = await readOutputs(output, existing);
  for (const archive of keys.filter(isArchive)) {
    const { stored: below } = await outputsOfArchive(output, archive, [ANSWERS, RESULTS]);
    for (const [key, document] of below) {
      // A result with sources of its own belongs to a real folder of the archive's name.
      const { sources, answerName } = key.startsWith(RESULTS) ? fieldsOf(document?.text ?? '') : {};
      if (sources) below.delete(answerKey(String(answerName)));
    }
    for (const [key, document] of below) stored.set(key, document);
  }
  return stored;
}

/** `results` are those of the whole push. An answer file that none of them has any more was removed. */
export function answersChangedSince(before: StoredOutputs, results: Result[]): ChangedAnswer[] {
  const after = new Map([...before.keys()].map((key): Output => [key, undefined]));
  // A shared answer file belongs to its owner, which may not be part of this push.
  for (const { answerName } of results) after.delete(answerKey(answerName ?? ''));
  for (const result of results.filter(ownsAnswer)) after.set(answerKey(result.answerName ?? ''), answerText(result));
  return changedAnswers(before, [...after], results);
}
