import type { FreshlyGraded, Graded, UnprovedTest } from '../../batch/grading/batch.ts';
import { answerText, ownsAnswer, type Result, type Sources } from '../../batch/grading/result.ts';
import type { Proved } from '../../core/proof/prove.ts';
import type { Listed } from '../storage/bucket.ts';
import { answerKey, resultKey } from './keys.ts';
import { asJson, type Output, type StoredOutputs } from './outputs.ts';

/** What the outputs of a family or an archive should hold. */
export interface Plan extends Graded {
  /** Each stage is written before the next begins. */
  stages: Output[][];
  /** What those outputs hold now. Each plan reads them anew. */
  stored: StoredOutputs;
  /** The tests whose answers could not be proved. They have no result, and none of their outputs is in a stage. */
  unproved: UnprovedTest[];
}

/** Plans the outputs with these keys, in these stages. A key that belongs to no test is planned for deletion. */
export function planOutputs(graded: FreshlyGraded<Proved>, keys: string[][]): Omit<Plan, 'stored'> {
  const { results, skippedCount, skippedFiles, unproved } = graded;
  const bodies = outputsOf(results);
  const leftAlone = new Set<string>();
  for (const { input, ownAnswer } of unproved) {
    leftAlone.add(resultKey(input));
    if (ownAnswer !== undefined) leftAlone.add(answerKey(ownAnswer));
  }
  const stages = keys.map((stage) =>
    stage.filter((key) => !leftAlone.has(key)).map((key): Output => [key, bodies.get(key)]),
  );
  return { results, skippedCount, skippedFiles, unproved, stages };
}

/** What the results and answer files of these tests hold, by key. An invalid test's answer file must not exist. */
export function outputsOf(results: Result[]): Map<string, string | undefined> {
  const bodies = new Map<string, string | undefined>();
  for (const result of results) {
    bodies.set(resultKey(result.input), asJson(result));
    if (result.answerName && ownsAnswer(result)) bodies.set(answerKey(result.answerName), answerText(result));
  }
  return bodies;
}

export function whyLeftAlone({ flaw }: UnprovedTest): string {
  return `The solver is broken, so this test's outputs were left as they are: ${flaw}.`;
}

export function sourcesOf(objects: Listed[]): Sources {
  return Object.fromEntries(objects.map(({ key, etag, modified }) => [key, { etag, modified }]));
}
