/** The stored answers that a push changes. */

import { addAll } from '../../base/lists.ts';
import { isArchive } from '../../batch/grading/names/kinds.ts';
import { answerText, ownsAnswer, type Result } from '../../batch/grading/result.ts';
import type { ChangedAnswer } from '../../batch/report/change-record.ts';
import { ANSWERS, answerKey, RESULTS } from '../../service/pipeline/keys.ts';
import { etagsOf } from '../../service/pipeline/listing.ts';
import { type Output, readOutputs, type StoredOutputs } from '../../service/pipeline/outputs.ts';
import { outputKeys } from '../../service/pipeline/ownership.ts';
import { changedAnswers } from '../../service/pipeline/stored-grades.ts';
import type { Buckets } from '../../service/storage/bucket.ts';
import { outputsOfArchive } from './results.ts';

/** Reads the current outputs of these files, before the upload changes them. */
export async function outputsBeforePush(buckets: Buckets, keys: string[]): Promise<StoredOutputs> {
  const existing: string[] = [];
  for (const wanted of outputKeys(keys)) addAll(existing, (await etagsOf(buckets.output, wanted)).keys());
  const stored = await readOutputs(buckets.output, existing);
  for (const archive of keys.filter(isArchive)) {
    const { stored: below } = await outputsOfArchive(buckets, archive, [ANSWERS, RESULTS]);
    for (const [key, object] of below) stored.set(key, object);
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
