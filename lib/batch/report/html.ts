import { counted, grouped } from '../../base/counts.ts';
import { groupBy } from '../../base/lists.ts';
import { fileOf, folderOf } from '../grading/names/family.ts';
import { html, type Markup } from './markup.ts';
import { COUNT_MEANINGS, MEANINGS } from './meanings.ts';
import { inNaturalOrder, type ProgramRun } from './row.ts';
import {
  answerSections,
  formatSections,
  harmlessSection,
  type Section,
  sectionsOf,
  suspiciousSections,
} from './sections.ts';
import { figures, pageOf, scrolling, utc } from './shell.ts';
import type { Missing, Report } from './tally.ts';

/** What a command adds to a report, beyond what a regrade's has. */
export interface Lead {
  /** These go first. */
  sections: Section[];
  /** How a user's program did. */
  program?: { name: string; headline: string; counts: [ProgramRun['verdict'], number][]; caveat?: string };
  /** This goes last. Its `concern` is the headline if nothing else needs attention. */
  closing?: { body: Markup; concern?: string };
}

const VERDICTS = ['tests', 'match', 'solved', 'mismatch', 'invalid'] as const;
/** Only a regrade has these. */
const REGRADE_COUNTS = ['failed', 'changed', 'repaired'] as const;

/** One self-contained page, most urgent first. Without a `lead`, it is a regrade's. */
export function reportPage(report: Report, lead?: Lead): string {
  const { counts, complete, dryRun, prefix, missing } = report;
  const { program, closing } = lead ?? {};
  const all = [
    ...(lead?.sections ?? []),
    ...sectionsOf(report),
    ...suspiciousSections(report),
    ...formatSections(report),
    ...answerSections(report),
    harmlessSection(report),
  ];
  const sections = all.filter(({ total }) => total > 0);
  const alerts = sections.flatMap(({ id, alert }) => (alert ? [html`<li><a href="#${id}">${alert}</a></li>`] : []));
  if (!complete) alerts.unshift(html`<li><a href="#missing">The run is incomplete</a></li>`);

  const alerting = sections.filter(({ alert }) => alert);
  let concern: string | undefined;
  if (!complete || alerting.some((each) => !each.concern)) concern = 'Needs attention';
  else if (counts.tests === 0) concern = 'No test was found';
  else if (alerting.length > 0) concern = alerting[0].concern;
  else concern = closing?.concern;

  const subject = `${lead ? 'Grading of' : 'Regrade'} ${report.run}`;
  const headline = program?.headline ?? concern ?? 'Nothing needs attention';
  const shown = [...VERDICTS, ...(lead ? [] : REGRADE_COUNTS), 'skipped' as const];
  const totals = shown.map((name): [typeof name, number] => [name, counts[name]]);
  return pageOf(
    { subject, headline, needsAttention: concern !== undefined, alerts },
    html`<p>${subject}${prefix && html` of <code>${prefix}</code>`}, finished ${utc(report.finished)}.
${dryRun && html`<strong>This was a dry run: nothing was mended.</strong>`}</p>
${program && html`<p>The program is <code>${program.name}</code>. <strong>${program.caveat}</strong></p>${figures(program.counts, MEANINGS)}<p>The tests themselves, against their own expected answers:</p>`}
${figures(totals, COUNT_MEANINGS)}
${!complete && html`<h2 id="missing">Missing from this run</h2><ul>${missing.map(missingItem)}</ul>`}
${sections.map(section)}
${closing?.body}`,
  );
}

function section({ id, title, ofFiles, total, advice, columns, items, cells }: Section): Markup {
  const folders = groupBy(inNaturalOrder(items), ({ input }) => folderOf(input));
  const bodies = [...folders].map(([folder, members]) => {
    const rows = members.map((item) => {
      const row = [fileOf(item.input) || '(this folder)', ...cells(item)].map((cell) => html`<td>${cell}</td>`);
      return html`<tr>${row}</tr>\n`;
    });
    const heading = html`<tr><th colspan="${columns.length + 1}" scope="rowgroup">${folder || '(top folder)'}</th></tr>`;
    return html`<tbody>${heading}\n${rows}</tbody>`;
  });
  return html`<h2 id="${id}">${title} (${grouped(total)})</h2>
<p>${advice}${total > items.length && ` These are the first ${grouped(items.length)}; the CSV report has every test.`}</p>
${scrolling(title, [ofFiles ? 'File' : 'Test', ...columns], bodies)}
`;
}

function missingItem(missing: Missing): Markup {
  const { reason } = missing;
  if ('keys' in missing) {
    const { keys, first, last } = missing;
    return html`<li>${counted(keys, 'key')}, from <code>${first}</code> to <code>${last}</code>: ${reason}</li>`;
  }
  if ('after' in missing && missing.after)
    return html`<li>Everything after <code>${missing.after}</code>: ${reason}</li>`;
  return html`<li>Keys that were not listed: ${reason}</li>`;
}
