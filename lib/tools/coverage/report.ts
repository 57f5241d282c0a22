import { join, parse, resolve } from 'node:path';
import { grouped } from '../../base/counts.ts';
import { shellWord } from '../../base/quoting.ts';
import type { Lead } from '../../batch/report/html.ts';
import { html } from '../../batch/report/markup.ts';
import { tableOf } from '../../batch/report/shell.ts';
import type { Coverage } from './coverage.ts';

export interface BatchCoverage extends Coverage {
  /** The batch's path, as it was typed. */
  path: string;
  /** Why `generate --tests` would refuse the batch, if it would. */
  objection?: string;
}

export function rangesInWords(ranges: Coverage['ranges']): [name: string, span: string][] {
  return Object.entries(ranges).flatMap(([name, range]) => {
    if (!range) return [];
    return [[name, range.min === range.max ? grouped(range.min) : `${grouped(range.min)} to ${grouped(range.max)}`]];
  });
}

/** "16 ends of the limits, 7 kinds of large road" and so on. */
export function lookedForInWords({ lookedFor }: Coverage): string {
  return Object.entries(lookedFor)
    .map(([group, count]) => `${count} ${group}`)
    .join(', ');
}

/** A sentence that ends in the command which closes the gaps of a batch. */
export function howToClose(coverage: BatchCoverage): [sentence: string, command: string] {
  const { path, objection } = coverage;
  const when =
    objection === undefined ? 'This writes' : `First mend the bad tests. ${objection} After that, this writes`;
  const beside = join(path, '..', `${parse(resolve(path)).name}-stronger`);
  return [
    `${when} your tests to a new folder, with the generated suite, which closes these gaps:`,
    `late-for-work generate ${shellWord(beside)} --tests ${shellWord(path)}`,
  ];
}

export function coverageSection(coverage: BatchCoverage): Lead['closing'] {
  const { ranges, gaps, duplicates } = coverage;
  const [sentence, command] = howToClose(coverage);
  const untried = gaps.map(({ lacks, filledBy }) => [lacks, filledBy]);
  const body = html`<h2 id="coverage">Coverage</h2>
${tableOf('Ranges', ['Number', 'In the valid tests'], rangesInWords(ranges))}
<h3>Left untried (${gaps.length})</h3>
<p>We looked for ${lookedForInWords(coverage)}.</p>
${gaps.length > 0 && html`<p>${sentence} <code>${command}</code></p>`}
${gaps.length > 0 ? tableOf('Left untried', ['No test', 'This one of the generated suite does'], untried) : html`<p>The tests leave no gap that we look for. They may still pass a wrong program.</p>`}
<h3>Duplicates (${grouped(duplicates.length)})</h3>
${duplicates.length > 0 ? html`<ul>${duplicates.map((group) => html`<li>${group.join(', ')}</li>`)}</ul>` : html`<p>No two tests hold the same numbers.</p>`}
`;
  return { body, concern: gaps.length > 0 ? 'Nothing failed, but the tests leave gaps' : undefined };
}
