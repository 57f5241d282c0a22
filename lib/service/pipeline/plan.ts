import type { Graded, Solved } from '../../batch/grading/batch.ts';
import { solveContent } from '../../batch/grading/file.ts';
import type { Chunks } from '../../batch/grading/inflate.ts';
import { answerText, type Outcome, ownsAnswer, type Sources } from '../../batch/grading/result.ts';
import { type CheckedSolution, solveAndProve } from '../../core/proof/prove.ts';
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
  unproved: { input: string; message: string }[];
}

export function readAndProve(content: Chunks): Promise<Outcome<CheckedSolution>> {
  return solveContent(content, solveAndProve);
}

/** Plans the outputs with these keys, in these stages. A key that belongs to no test is planned for deletion. */
export function planOutputs(graded: Solved<CheckedSolution>, keys: string[][]): Omit<Plan, 'stored'> {
  const { skipped, skippedFiles } = graded;
  const plan: Omit<Plan, 'stored'> = { results: [], skipped, skippedFiles, stages: [], unproved: [] };
  const bodies = new Map<string, string | undefined>();
  const leftAlone = new Set<string>();
  for (const result of graded.results) {
    const { input, answerName } = result;
    const outputs: Output[] = [[resultKey(input), asJson(result)]];
    if (answerName && ownsAnswer(result)) outputs.push([answerKey(answerName), answerText(result)]);
    const flaw = graded.solutions.get(input)?.flaw;
    if (flaw) {
      const message = `The solver is broken, so this test's outputs were left as they are: ${flaw}.`;
      plan.unproved.push({ input, message });
      for (const [key] of outputs) leftAlone.add(key);
    } else {
      plan.results.push(result);
      for (const [key, body] of outputs) bodies.set(key, body);
    }
  }
  plan.stages = keys.map((stage) => stage.filter((key) => !leftAlone.has(key)).map((key) => [key, bodies.get(key)]));
  return plan;
}

export function sourcesOf(objects: Listed[]): Sources {
  return Object.fromEntries(objects.map(({ key, etag, modified }) => [key, { etag, modified }]));
}
