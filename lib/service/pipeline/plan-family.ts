import { gradeReadings } from '../../batch/grading/batch.ts';
import { answerNameOf } from '../../batch/grading/names/answer-names.ts';
import { mayBeTest, mayPair } from '../../batch/grading/names/kinds.ts';
import type { Result } from '../../batch/grading/result.ts';
import { leftovers } from '../../batch/grading/skipped.ts';
import type { Readings } from '../../batch/grading/sorting.ts';
import type { Proved } from '../../core/proof/prove.ts';
import type { Listed } from '../storage/bucket.ts';
import { vetName } from './keys.ts';
import { outputKeys } from './ownership.ts';
import { type Plan, planOutputs, sourcesOf } from './plan.ts';

/** Plans the outputs of a family's `own` files: a result and an answer file for a test, and none for the rest. */
export function planFamily(family: Listed[], readings: Readings<Proved>, own: string[]): Omit<Plan, 'stored'> {
  const graded = gradeReadings(readings, { isOwn: (name) => affectsOutputs(name, own), vetName });
  const results = graded.results.map((result) => withVersions(result, family));
  const plan = planOutputs({ ...graded, results }, outputKeys(own));
  return {
    stages: plan.stages,
    results: plan.results.filter(({ input }) => own.includes(input)),
    unproved: plan.unproved.filter(({ input }) => own.includes(input)),
    ...leftovers(plan.skippedFiles.filter(({ name }) => own.includes(name))),
  };
}

/** Whether a file is one of `own`, or a test that competes with one of them for an answer file. */
export function affectsOutputs(name: string, own: string[]): boolean {
  if (own.includes(name)) return true;
  return mayBeTest(name) && own.filter(mayBeTest).map(answerNameOf).includes(answerNameOf(name));
}

function withVersions(result: Result, family: Listed[]): Result {
  const isSource = ({ key }: Listed): boolean => key === result.input || key === result.expected?.key;
  const others = family.filter((object) => mayPair(object.key) && !isSource(object));
  const alongside = others.length > 0 ? sourcesOf(others) : undefined;
  return { ...result, sources: sourcesOf(family.filter(isSource)), alongside };
}
