import type { ArchiveDocument } from '../../batch/grading/archive-document.ts';
import type { FreshlyGraded, Graded } from '../../batch/grading/batch.ts';
import type { Result } from '../../batch/grading/result.ts';
import { allLeftovers, leftovers, type Skipped } from '../../batch/grading/skipped.ts';
import { type ArchiveSummary, summaryOf } from '../../batch/grading/summary.ts';
import type { Proved } from '../../core/proof/prove.ts';
import type { Listed } from '../storage/bucket.ts';
import { ANSWERS, answerKey, documentKey, RESULTS, resultKey } from './keys.ts';
import { asJson, type Output } from './outputs.ts';
import { isUsableArchive, type OwnerOf, ownersAmong } from './ownership.ts';
import { type Plan, planOutputs, sourcesOf } from './plan.ts';

/**
 * Plans an archive's outputs. Each of the `existing` keys that it owns and has no test for gets deleted. `loose` are the
 * files of a real folder with the archive's name.
 */
export function planArchive(
  archive: Listed,
  graded: FreshlyGraded<Proved>,
  existing: string[],
  loose: string[],
): Omit<Plan, 'stored'> {
  const ownerOf = ownersAmong([archive.key, ...loose]);
  const shown = withoutHidden(graded, archive.key, ownerOf);
  const tests = shown.results.filter((result) => result.input !== archive.key);
  const keys = new Set([...existing.filter((key) => ownerOf(key) === archive.key), ...tests.flatMap(keysOf)]);
  const keysBelow = (top: string): string[] =>
    [...keys].filter((key) => key.startsWith(top) && key !== resultKey(archive.key));
  const plan = planOutputs({ ...graded, ...shown }, [keysBelow(ANSWERS), keysBelow(RESULTS)]);

  // A current summary implies that every test has its outputs, so none is written while a test is unproved.
  if (plan.unproved.length > 0) return plan;
  const sources = sourcesOf([archive]);
  const summary: ArchiveSummary = { format: 1, input: archive.key, ...summaryOf(graded) };
  const whole: ArchiveDocument = { ...summary, sources, results: graded.results };
  const document: Output = [documentKey(archive.key), `${JSON.stringify(whole)}\n`];
  const refusal = graded.results.find((result) => result.input === archive.key);
  const last: Output = [resultKey(archive.key), asJson({ ...(refusal ?? summary), sources })];
  return { ...plan, stages: [...plan.stages, isUsableArchive(archive.key) ? [document] : [], [last]] };
}

/** Skips each test of an archive whose answer file or result belongs to another input. */
export function withoutHidden(graded: Graded, archive: string, ownerOf: OwnerOf): Graded {
  const isHidden = (result: Result): boolean => keysOf(result).some((key) => ownerOf(key) !== archive);
  const hidden = graded.results
    .filter(isHidden)
    .map(({ input }): Skipped => ({ name: input, reason: 'hidden-by-loose-file' }));
  return {
    results: graded.results.filter((result) => !isHidden(result)),
    ...allLeftovers([graded, leftovers(hidden)]),
  };
}

function keysOf({ input, answerName }: Result): string[] {
  return answerName ? [answerKey(answerName), resultKey(input)] : [resultKey(input)];
}
