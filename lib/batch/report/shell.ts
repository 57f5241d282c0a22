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
dl { display: flex; flex-wrap: wrap; gap: 0.25rem 2rem; }
dt, table, pre { font-size: 0.875rem; }
dd { margin: 0; font-size: 1.2rem; }
pre { margin: 0.5rem 0; padding: 0.6rem; white-space: pre-wrap; overflow-wrap: anywhere; background: var(--panel); border-radius: 5px; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 0.3rem 0.6rem; text-align: left; vertical-align: top; border-bottom: 1px solid var(--rule); }
td, tbody th { max-width: 36rem; overflow-wrap: break-word; }
/* A long name wraps, and leaves the next column in sight. */
td:first-child, tbody th[scope="row"] { min-width: 6rem; max-width: min(36rem, 40vw); overflow-wrap: anywhere; }
tbody th[scope="rowgroup"] { overflow-wrap: anywhere; background: var(--panel); }
.failed { padding: 0.1rem 0.3rem; font-weight: 600; background: var(--pale-red); border-radius: 3px; }
.programs td:not(:first-child, :nth-last-child(4)), .tests td:nth-child(2) { white-space: nowrap; }
.programs td:nth-last-child(4) { min-width: 8rem; }
.tests td:last-child { min-width: 20rem; }
summary { padding: 0.2rem 0; cursor: pointer; overflow-wrap: anywhere; }
details[open] { margin-bottom: 1rem; }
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

export function figures(counts: [name: string, count: number][]): Markup {
  return html`<dl>${counts.map(([name, count]) => html`<div><dt>${name}</dt><dd>${grouped(count)}</dd></div>`)}</dl>`;
}

export function tableOf(label: string, columns: Part[], rows: Part[][], kind = ''): Markup {
  const lines = rows.map((cells) => html`<tr>${cells.map((cell) => html`<td>${cell}</td>`)}</tr>\n`);
  return scrolling(label, columns, html`<tbody>${lines}</tbody>`, kind);
}

/** A table that scrolls sideways on a narrow screen, by keyboard too, rather than breaking its words. */
export function scrolling(label: string, columns: Part[], bodies: Part, kind = ''): Markup {
  const titles = columns.map((name) => html`<th scope="col">${name}</th>`);
  return html`<div class="scroll" role="group" aria-label="${label}" tabindex="0"><table class="${kind}"><thead><tr>${titles}</tr></thead>${bodies}</table></div>`;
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
