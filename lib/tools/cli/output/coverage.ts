import { grouped } from '../../../base/counts.ts';
import { groupBy } from '../../../base/lists.ts';
import { visible } from '../../../base/quoting.ts';
import type { Coverage } from '../../coverage/coverage.ts';
import { type BatchCoverage, howToClose, lookedForInWords, rangesInWords } from '../../coverage/report.ts';
import { wrapped } from './wrap.ts';

const SHOWN_GROUPS = 10;
const SHOWN_GAPS = 2;

/** The coverage fields that go in the JSON output. */
export function publicCoverage({ ranges, gaps, lookedFor, duplicates }: Coverage): object {
  return {
    ranges,
    gaps: gaps.map(({ code, message, filledBy }) => ({ code, message, filledBy })),
    lookedFor,
    duplicates,
  };
}

export function coverageLines(coverage: BatchCoverage): string[] {
  const { ranges, duplicates } = coverage;
  const spans = rangesInWords(ranges).map(([name, span]) => `${name} ${span}`);
  const lines = spans.length > 0 ? wrapped(`Coverage: ${spans.join('; ')}.`) : [];
  for (const group of duplicates.slice(0, SHOWN_GROUPS)) {
    lines.push(...wrapped(`The same test: ${visible(group.join(', '))}`));
  }
  if (duplicates.length > SHOWN_GROUPS) {
    lines.push(`${grouped(duplicates.length - SHOWN_GROUPS)} more groups are the same test, which --json lists.`);
  }
  return [...lines, ...gapLines(coverage)];
}

function gapLines(coverage: BatchCoverage): string[] {
  const { gaps, lookedFor } = coverage;
  if (gaps.length === 0)
    return wrapped(
      `The tests leave no gap among the ${lookedForInWords(coverage)} that we look for. They may still pass a wrong program.`,
    );
  const byGroup = groupBy(gaps, ({ group }) => group);
  const groups = Object.entries(lookedFor).map(([group, count]) => {
    const own = byGroup.get(group) ?? [];
    if (own.length === 0) return `    none of ${count} ${group}.`;
    const examples = own.slice(0, SHOWN_GAPS).map(({ lacks }) => lacks);
    return `    ${own.length} of ${count} ${group}: no test ${examples.join(', or ')}${own.length > SHOWN_GAPS ? ', and more' : ''}.`;
  });
  const [sentence, command] = howToClose(coverage);
  const prose = ['Left untried, of what we look for (--json and --report list each):', ...groups, sentence];
  return [...prose.map(visible).flatMap(wrapped), `    ${visible(command)}`];
}
