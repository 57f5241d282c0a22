import type { FreshlyGraded, Graded } from '../../batch/grading/batch.ts';
import { answerNameOf } from '../../batch/grading/names/answer-names.ts';
import { isArchive, mayBeTest } from '../../batch/grading/names/kinds.ts';
import type { Result } from '../../batch/grading/result.ts';
import { allLeftovers, leftovers, type Skipped } from '../../batch/grading/skipped.ts';
import { type ArchiveSummary, summaryOf } from '../../batch/grading/summary.ts';
import type { Proved } from '../../core/proof/prove.ts';
import type { Listed } from '../storage/bucket.ts';
import { ANSWERS, answerKey, documentKey, RESULTS, resultKey, vetName } from './keys.ts';
import { asJson, type Output } from './outputs.ts';
import { type Plan, planOutputs, sourcesOf } from './plan.ts';
import { outputKeys } from './plan-family.ts';

/**
 * Plans an archive's outputs. It owns all of the `existing` keys below its name, so a removed entry's outputs get deleted.
 * The exceptions are the outputs of the `loose` files in a real folder of that name.
 */
export function planArchive(
  archive: Listed,
  graded: FreshlyGraded<Proved>,
  existing: string[],
  loose: string[],
): Omit<Plan, 'stored'> {
  const stored = withoutHidden(graded, loose);
  const tests = stored.results.filter((result) => result.input !== archive.key);
  const innerArchives = loose.filter(isArchive);
  const keysIn = (top: string, wanted: string[]): string[] => {
    const isInner = (key: string): boolean =>
      innerArchives.some((inner) => key === resultKey(inner) || key.startsWith(`${top}${inner}/`));
    const keys = new Set([
      ...existing.filter((key) => key.startsWith(`${top}${archive.key}/`) && !isInner(key)),
      ...wanted,
    ]);
    for (const key of outputKeys(loose).flat()) keys.delete(key);
    return [...keys];
  };
  const answers = keysIn(
    ANSWERS,
    tests.flatMap(({ answerName }) => (answerName ? answerKey(answerName) : [])),
  );
  const results = keysIn(
    RESULTS,
    tests.map(({ input }) => resultKey(input)),
  );
  const plan = planOutputs({ ...graded, ...stored }, [answers, results]);

  // A current summary implies that every test has its outputs, so none is written while a test is unproved.
  if (plan.unproved.length > 0) return plan;
  const sources = sourcesOf([archive]);
  const summary: ArchiveSummary = { format: 1, input: archive.key, ...summaryOf(graded) };
  const document: Output = [
    documentKey(archive.key),
    `${JSON.stringify({ ...summary, sources, results: graded.results })}\n`,
  ];
  const refusal = graded.results.find((result) => result.input === archive.key);
  const last: Output = [resultKey(archive.key), asJson({ ...(refusal ?? summary), sources })];
  return { ...plan, stages: [...plan.stages, vetName(archive.key, 'archive') ? [] : [document], [last]] };
}

/** Skips each test of an archive whose answer name is also that of a loose file, which keeps the output keys. */
export function withoutHidden(graded: Graded, loose: string[]): Graded {
  const taken = new Set<string | undefined>(loose.filter(mayBeTest).map(answerNameOf));
  const isHidden = ({ answerName }: Result): boolean => taken.has(answerName);
  const hidden = graded.results
    .filter(isHidden)
    .map(({ input }): Skipped => ({ name: input, reason: 'hidden-by-loose-file' }));
  return {
    results: graded.results.filter((result) => !isHidden(result)),
    ...allLeftovers([graded, leftovers(hidden)]),
  };
}
