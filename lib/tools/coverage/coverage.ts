/** What a batch leaves untried. */

import { groupBy } from '../../base/lists.ts';
import { naturally } from '../../batch/grading/names/letter-case.ts';
import { LIST_LIMIT } from '../../batch/grading/skipped.ts';
import { suite } from '../../core/suite/suite.ts';
import { NEEDS } from './needs.ts';
import { type Range, rangeOf, type Survey } from './survey.ts';

export { surveyor } from './survey.ts';

export interface Coverage {
  /** Null where no valid test has such a number. */
  ranges: Record<'n' | 't' | 'g' | 'c' | 'd' | 'answer' | 'waiting', Range | null>;
  gaps: Gap[];
  /** How many things of each group were looked for. */
  lookedFor: Record<string, number>;
  duplicates: string[][];
}

interface Gap {
  code: string;
  message: string;
  group: string;
  /** Completes the sentence "No test ...". */
  lacks: string;
  /** A test of the generated suite that fills the gap. */
  filledBy: string;
}

/** `surveys` has the valid tests, by name. */
export function coverageOf(surveys: Map<string, Survey>): Coverage {
  const tests = [...surveys.values()];
  const over = (ends: (test: Survey) => number | Range | undefined): Range | null => {
    const values = tests.flatMap((test) => {
      const value = ends(test) ?? [];
      return typeof value === 'number' ? value : Object.values(value);
    });
    return values.length > 0 ? rangeOf(values) : null;
  };
  const ranges = {
    n: over(({ n }) => n),
    t: over(({ t }) => t),
    g: over(({ g }) => g),
    c: over(({ c }) => c),
    d: over(({ d }) => d),
    answer: over(({ answer }) => answer),
    waiting: over(({ waiting }) => waiting),
  };
  const lookedFor = Object.fromEntries(Object.entries(NEEDS).map(([group, needs]) => [group, needs.length]));
  return { ranges, gaps: gapsIn(tests), lookedFor, duplicates: duplicatesIn(surveys) };
}

function gapsIn(tests: Survey[]): Gap[] {
  const names = new Map(suite(1).map(({ name }) => [name.replace(/^\d+-/, ''), name]));
  const met = new Set(tests.flatMap(({ meets }) => meets));
  return Object.entries(NEEDS).flatMap(([group, needs]) =>
    needs
      .filter(({ code }) => !met.has(code))
      .map(({ code, lacks, filledBy: unnumbered }) => {
        const filledBy = names.get(unnumbered) ?? unnumbered;
        const message = `No test ${lacks}. The generated suite's ${filledBy} fills this gap.`;
        return { code, message, group, lacks, filledBy };
      }),
  );
}

function duplicatesIn(surveys: Map<string, Survey>): string[][] {
  const names = [...surveys.keys()].sort(naturally);
  const groups = [...groupBy(names, (name) => surveys.get(name)?.digest).values()];
  return groups.filter((group) => group.length > 1).slice(0, LIST_LIMIT);
}
