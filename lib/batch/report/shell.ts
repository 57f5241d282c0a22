/** What every report page is made of. */
import { grouped } from '../../base/counts.ts';
import { LOOK } from './look.ts';
import { html, type Markup, type Part } from './markup.ts';

const STYLE: Markup = {
  markup: `<style>${LOOK}
header { padding: 0.75rem 1rem; border-left: 5px solid var(--green); background: var(--panel); }
header.attention { border-color: var(--red); }
header ul { margin: 0.5rem 0 0; padding-left: 1.25rem; }
h1, h3, li, code { overflow-wrap: anywhere; }
h3 { margin: 1.25rem 0 0.25rem; font-size: 1rem; }
main > p, dt, thead { color: var(--soft); }
dl { display: grid; grid-template-columns: repeat(auto-fill, minmax(8rem, 1fr)); gap: 0.75rem 1rem; }
dt, table, pre { font-size: 0.875rem; }
dd { margin: 0; font-size: 1.2rem; }
dd + dd { font-size: 0.75rem; color: var(--soft); }
pre { margin: 0.5rem 0; padding: 0.6rem; white-space: pre-wrap; overflow-wrap: anywhere; background: var(--panel); border-radius: 5px; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 0.3rem 0.6rem; text-align: left; vertical-align: top; border-bottom: 1px solid var(--rule); }
tbody th { overflow-wrap: anywhere; background: var(--panel); }
.failed { padding: 0.1rem 0.3rem; font-weight: 600; background: var(--pale-red); border-radius: 3px; }
summary { padding: 0.2rem 0; cursor: pointer; overflow-wrap: anywhere; }
details[open] { margin-bottom: 1rem; }
@media (width > 48rem) {
  td, tbody th { max-width: 36rem; overflow-wrap: break-word; }
  /* A long name or reason wraps, and leaves the next column in sight. */
  td:first-child, tbody th, .programs td:nth-last-child(4) { min-width: 6rem; max-width: min(36rem, 40vw); overflow-wrap: anywhere; }
  .programs td:not(:first-child, :nth-last-child(4)), .tests td:nth-child(2) { white-space: nowrap; }
  .tests td:last-child { min-width: 20rem; }
}
/* On a phone the columns do not fit side by side, so a row wraps, and each cell follows its column's title. */
@media (width <= 48rem) {
  table, tbody { display: block; }
  thead, td:empty { display: none; }
  tr { display: flex; flex-wrap: wrap; gap: 0.15rem 1rem; padding: 0.4rem 0; border-bottom: 1px solid var(--rule); }
  td { padding: 0; border: 0; overflow-wrap: anywhere; }
  td:first-child, tbody th { flex-basis: 100%; font-weight: 600; border: 0; }
  td::before { color: var(--soft); }
  ${[2, 3, 4, 5, 6, 7].map((n) => `td:nth-child(${n})::before { content: var(--title-${n}) ": "; }`).join('\n')}
}
</style>`,
};

interface Heading {
  /** For the browser's tab, after the headline. */
  subject: string;
  headline: string;
  needsAttention: boolean;
  /** Links to the sections that need attention. */
  alerts: Markup[];
}

/** A self-contained page. */
export function pageOf({ subject, headline, needsAttention, alerts }: Heading, body: Markup): string {
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${headline}: ${subject}</title>${STYLE}</head><body>
<header class="${needsAttention ? 'attention' : ''}"><h1>${headline}</h1>${alerts.length > 0 && html`<ul>${alerts}</ul>`}</header>
<main>
${body}
</main></body></html>
`.markup;
}

/** Counts, each with what its name means. */
export function figures<Name extends string>(counts: [Name, number][], meanings: Record<Name, string>): Markup {
  const items = counts.map(
    ([name, count]) => html`<div><dt>${name}</dt><dd>${grouped(count)}</dd><dd>${meanings[name]}</dd></div>`,
  );
  return html`<dl>${items}</dl>`;
}

export function tableOf(label: string, columns: string[], rows: Part[][], kind = ''): Markup {
  const lines = rows.map((cells) => html`<tr>${cells.map((cell) => html`<td>${cell}</td>`)}</tr>\n`);
  return scrolling(label, columns, html`<tbody>${lines}</tbody>`, kind);
}

/** A table that scrolls sideways if it must, by keyboard too. Its titles also go into CSS, so they must not be users' text. */
export function scrolling(label: string, columns: string[], bodies: Part, kind = ''): Markup {
  const titles = columns.map((name) => html`<th scope="col">${name}</th>`);
  const style = columns.map((name, i) => `--title-${i + 1}: "${name}"`).join('; ');
  return html`<div class="scroll" role="group" aria-label="${label}" tabindex="0"><table class="${kind}" style="${style}"><thead><tr>${titles}</tr></thead>${bodies}</table></div>`;
}

/** Users' lines, with their breaks kept. */
export function block(text: string): Markup {
  return html`<pre>${text
    .trimEnd()
    .split(/\r?\n/)
    .map((line) => html`${line.replaceAll('\t', '    ')}\n`)}</pre>`;
}

export function utc(time: string): string {
  return `${time.slice(0, 19).replace('T', ' ')} UTC`;
}
