import { groupBy } from '../../base/lists.ts';
import type { InputError } from '../../core/input/errors.ts';
import type { Unproved } from '../../core/proof/prove.ts';
import type { Solution } from '../../core/solve.ts';
import { answerNameOf, byClaim } from './names/answer-names.ts';
import { byKey } from './names/letter-case.ts';
import { type Result, resultOf } from './result.ts';
import { allLeftovers, type Leftovers, leftovers } from './skipped.ts';
import { type Readings, sortFiles } from './sorting.ts';

export interface Graded extends Leftovers {
  /** In key order. */
  results: Result[];
  /** The `solved` tests whose answers have been saved since. No warning says that theirs are missing. */
  justAnswered?: Set<string>;
}

/** A batch that has just been graded, with solutions of type S. Every answer in its results is from one of those. */
export interface FreshlyGraded<S extends Solution = Solution> extends Graded {
  /** What the caller's `solve` returned for each valid test, keyed by its result's `input`. */
  solutions: Map<string, S>;
  /** These have no result. */
  unproved: UnprovedTest[];
}

export interface UnprovedTest extends Unproved {
  input: string;
  /** The name of its answer file, unless another test owns that. */
  ownAnswer: string | undefined;
}

export interface BatchOptions {
  /** Selects the files to report on. The others are used only for pairing. */
  isOwn?(name: string): boolean;
  /** Returns an error to reject a test by its name. That test gets no answer name. */
  vetName?(name: string): InputError | undefined;
  /** Added to each name after pairing, so that an archive's own name does not affect pairing. */
  prefix?: string;
}

export function gradeReadings<S extends Solution>(
  readings: Readings<S>,
  { isOwn = () => true, vetName, prefix = '' }: BatchOptions = {},
): FreshlyGraded<S> {
  const { tests, skipped } = sortFiles(readings);
  const vetted = [...tests.keys()].filter((test) => !vetName?.(prefix + test));
  const answerNames = new Map(vetted.map((test) => [test, answerNameOf(test)]));
  const claimants = groupBy(vetted, (test) => answerNames.get(test));

  const results: Result[] = [];
  const solutions = new Map<string, S>();
  const unproved: UnprovedTest[] = [];
  for (const [name, key] of tests) {
    if (!isOwn(name)) continue;
    const input = prefix + name;
    const refusal = vetName?.(input);
    if (refusal) {
      results.push(refused(input, refusal));
      continue;
    }
    const outcome = readings.get(name)?.outcome;
    if (!outcome) throw new Error(`The test ${name} was not solved`);
    const answerName = prefix + answerNames.get(name);
    const rivals = (claimants.get(answerNames.get(name)) ?? []).toSorted(byClaim).map((test) => prefix + test);
    if ('flaw' in outcome) {
      unproved.push({ input, flaw: outcome.flaw, ownAnswer: rivals[0] === input ? answerName : undefined });
      continue;
    }
    if (!('error' in outcome)) solutions.set(input, outcome);
    const glance = key === undefined ? undefined : readings.get(key)?.glance;
    const expected = glance && { key: prefix + key, ...glance.expected };
    results.push(resultOf(input, outcome, { answerName, claimants: rivals, expected, textLine: glance?.titleLine }));
  }
  const own = skipped.filter(({ name }) => isOwn(name)).map(({ name, reason }) => ({ name: prefix + name, reason }));
  return combined([{ results, solutions, unproved, ...leftovers(own) }]);
}

export function refused(name: string, error: InputError): Result {
  return resultOf(name, { error: error.toJSON() });
}

export function onlyResults(results: Result[]): FreshlyGraded<never> {
  return { results, solutions: new Map<string, never>(), unproved: [], ...leftovers([]) };
}

export function combined<S extends Solution>(parts: (Graded & Partial<FreshlyGraded<S>>)[]): FreshlyGraded<S> {
  const results = parts.flatMap((part) => part.results);
  const solutions = new Map(parts.flatMap((part) => [...(part.solutions ?? [])]));
  const unproved = parts.flatMap((part) => part.unproved ?? []);
  return { results: results.sort((a, b) => byKey(a.input, b.input)), solutions, unproved, ...allLeftovers(parts) };
}
