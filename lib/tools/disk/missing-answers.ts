/** Plans what `grade --write` adds. */
import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import { counted } from '../../base/counts.ts';
import { excerpt } from '../../base/quoting.ts';
import { unlessThrown } from '../../base/thrown.ts';
import type { Graded } from '../../batch/grading/batch.ts';
import { withEnding } from '../../batch/grading/names/answer-names.ts';
import { fileOf } from '../../batch/grading/names/family.ts';
import { fold } from '../../batch/grading/names/letter-case.ts';
import { ownsAnswer } from '../../batch/grading/result.ts';
import { LIST_LIMIT } from '../../batch/grading/skipped.ts';
import type { DiskBatch } from './batch.ts';
import { provedAnswer } from './proved-answer.ts';
import type { Answer } from './save-answers.ts';

/** An answer for each test that has no expected answer, and sentences about those that cannot be given one. */
export async function planMissingAnswers(
  { root, files }: DiskBatch,
  { results, skippedFiles }: Graded,
  ending?: string,
): Promise<{ answers: Answer[]; unplanned: string[] }> {
  const onDisk = new Map(files.map((file) => [file.name, file]));
  const strays = skippedFiles.filter(({ reason }) => reason === 'answer-without-test').map(({ name }) => name);
  const byLooseMatchKey = new Map(strays.map((name) => [looseMatchKey(name), name]));
  // If the list hit its cap, any test may have a stray answer that was cut from it.
  const strayFor = (test: string) => byLooseMatchKey.get(looseMatchKey(test)) ?? strays.at(LIST_LIMIT - 1);
  const withheld: string[] = [];
  const answers = new Map<string, Answer>();
  let unwritable = 0;
  for (const result of results) {
    if (result.verdict !== 'solved' || !ownsAnswer(result) || !result.answerName) continue;
    const test = onDisk.get(result.input);
    const stray = strayFor(result.input);
    const path = join(root, withEnding(result.answerName, ending));
    if (stray) withheld.push(`${excerpt(stray, 200)} may be the answer of ${excerpt(result.input, 200)}`);
    else if (!test || !isFree(path) || answers.has(path)) unwritable++;
    else {
      const { answer } = await provedAnswer(test, result);
      answers.set(path, { test: result.input, path, text: `${answer}\n`, seen: undefined });
    }
  }

  const sentences: string[] = [];
  if (unwritable > 0) {
    sentences.push(
      `${counted(unwritable, 'answer')} not saved: the test is in an archive, or its answer's name is taken or too long.`,
    );
  }
  if (withheld.length > 0) {
    sentences.push(
      `${counted(withheld.length, 'answer')} not saved, since ${withheld[0]}: rename or remove that file.`,
    );
  }
  return { answers: [...answers.values()], unplanned: sentences };
}

/** A key to match a misnamed answer with its test: the numbers in the name or, if none, the part before the dot. */
function looseMatchKey(name: string): string {
  const file = fileOf(name);
  return (
    file.match(/[1-9]\d*|0(?!\d)/g)?.join() ?? fold(file.split('.')[0]).replace(/^(in|out)(put)?$|^ans(wer)?$/, '')
  );
}

function isFree(path: string): boolean {
  return unlessThrown(() => lstatSync(path, { throwIfNoEntry: false }) === undefined) ?? false;
}
