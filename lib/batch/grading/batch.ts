import { groupBy } from '../../base/lists.ts';
import type { InputError } from '../../core/input/errors.ts';
import type { Solution } from '../../core/solve.ts';
import { answerNameOf, byClaim } from './names/answer-names.ts';
import { byKey } from './names/letter-case.ts';
import { type Result, resultOf } from './result.ts';
import { allLeftovers, type Leftovers, leftovers } from './skipped.ts';
import { type Readings, sortFiles } from './sorting.ts';

export interface Graded extends Leftovers {
  /** In key order. */
  results: Result[];
}

/** A batch that has just been graded. */
export interface Solved<S extends Solution = Solution> extends Graded {
  /** What the caller's `solve` returned for each valid test, keyed by its result's `input`. */
  solutions: Map<string, S>;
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
): Solved<S> {
  const { tests, skipped } = sortFiles(readings);
  const vetted = [...tests.keys()].filter((test) => !vetName?.(prefix + test));
  const answerNames = new Map(vetted.map((test) => [test, answerNameOf(test)]));
  const claimants = groupBy(vetted, (test) => answerNames.get(test));

  const solutions = new Map<string, S>();
  const resultFor = ([name, key]: [string, string | undefined]): Result => {
    const refusal = vetName?.(prefix + name);
    if (refusal) return refused(prefix + name, refusal);
    const answerName = answerNames.get(name);
    const glance = key === undefined ? undefined : readings.get(key)?.glance;
    const outcome = readings.get(name)?.outcome;
    if (!outcome) throw new Error(`The test ${name} was not solved`);
    if (!('error' in outcome)) solutions.set(prefix + name, outcome);
    return resultOf(prefix + name, outcome, {
      answerName: prefix + answerName,
      claimants: (claimants.get(answerName) ?? []).toSorted(byClaim).map((test) => prefix + test),
      expected: glance && { key: prefix + key, ...glance.expected },
      textLine: glance?.titleLine,
    });
  };
  const own = skipped.filter(({ name }) => isOwn(name)).map(({ name, reason }) => ({ name: prefix + name, reason }));
  const results = [...tests].filter(([name]) => isOwn(name)).map(resultFor);
  return combined([{ results, solutions, ...leftovers(own) }]);
}

export function refused(name: string, error: InputError): Result {
  return resultOf(name, { error: error.toJSON() });
}

export function onlyResults(results: Result[]): Solved<never> {
  return { results, solutions: new Map<string, never>(), ...leftovers([]) };
}

export function combined<S extends Solution>(parts: (Graded & Partial<Solved<S>>)[]): Solved<S> {
  const results = parts.flatMap((part) => part.results);
  const solutions = new Map(parts.flatMap((part) => [...(part.solutions ?? [])]));
  return { results: results.sort((a, b) => byKey(a.input, b.input)), solutions, ...allLeftovers(parts) };
}
