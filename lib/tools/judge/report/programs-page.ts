import { counted, grouped } from '../../../base/counts.ts';
import { append, groupBy } from '../../../base/lists.ts';
import { html, type Markup, type Part } from '../../../batch/report/markup.ts';
import { MEANINGS } from '../../../batch/report/meanings.ts';
import { block, pageOf, tableOf, utc } from '../../../batch/report/shell.ts';
import {
  type AboutClass,
  classInWords,
  describeTestSource,
  isSatisfactory,
  type ProgramRecord,
  reviewsFirst,
  shownScore,
  type TestsUsed,
  testsRun,
  UNMEASURED,
} from './program-record.ts';

/** A program, under the name that the page calls it by. */
interface ProgramEntry {
  name: string;
  record: ProgramRecord;
}

interface Programs extends TestsUsed {
  entries: ProgramEntry[];
  /** In run order, so a program's count of runs shows which tests it reached. */
  tests: string[];
  /** The files that are not programs. */
  skipped: string[];
  aboutClass?: AboutClass;
}

const SHOWN_LIGHTS = 50;
const SHOWN_COMPILER_LINES = 30;

/** A page that leads with a row for each program. Each failure, and the tests, are folded away below that. */
export function programsPage(programs: Programs): string {
  const { tests, skipped, leftOut, warnings, aboutClass } = programs;
  const entries = reviewsFirst(programs.entries, ({ record }) => record);
  const records = entries.map(({ record }) => record);
  const isClass = aboutClass !== undefined;
  const subject = `Judged on ${counted(tests.length, 'test')} ${describeTestSource(programs)}`;
  const columns = [...(isClass ? ['Student', 'Score'] : ['Program']), 'Verdict', 'Reason', 'Passed', 'Time', 'Memory'];
  const key = Object.entries(MEANINGS).map(([verdict, meaning]) => `${verdict}: ${meaning}.`);
  return pageOf(
    { subject, headline: headlineOf(records), needsAttention: !records.every(isSatisfactory), alerts: [] },
    html`<p>${subject}, ${utc(new Date().toISOString())}.</p>
${aboutClass && html`<p>${classInWords(aboutClass).join(' ')}</p>`}
${records.some(({ unmeasured }) => unmeasured) && html`<p><strong>${UNMEASURED}</strong></p>`}
<p>${key.join(' ')}</p>
${tableOf(isClass ? 'Students' : 'Programs', columns, entries.map(summaryRow), 'programs')}
${warnings.length > 0 && html`<h2>About the tests</h2>${block(warnings.join('\n'))}`}
${skipped.length > 0 && html`<p>Skipped: ${skipped.join(', ')}.</p>`}
${leftOut.length > 0 && html`<h2>Tests that were left out</h2><ul>${leftOut.map(({ name, reason }) => html`<li>${name}: ${reason}</li>`)}</ul>`}
${records.some(({ failure }) => failure) && html`<h2>Failures</h2>${entries.map((entry, i) => failureOf(entry, i, entries.length === 1))}`}
${testByTest(programs)}`,
  );
}

function headlineOf(records: ProgramRecord[]): string {
  const [{ program, name, verdict, expected }] = records;
  const good = `${grouped(records.filter(isSatisfactory).length)} of ${counted(records.length, name === undefined ? 'program' : 'student')}`;
  const reviews = records.filter(({ review }) => review).length;
  if (reviews > 0) return `${good} accepted, ${grouped(reviews)} to review`;
  if (expected !== undefined) return `${good} as expected`;
  return records.length === 1
    ? `${name ?? program}: ${verdict ? MEANINGS[verdict] : 'not judged'}`
    : `${good} accepted`;
}

function summaryRow({ name, record }: ProgramEntry, index: number): Part[] {
  const { verdict, passed, tests, failure, seconds, megabytes, reason, id, score, review } = record;
  const label = id === undefined || id === name ? name : `${name} (${id})`;
  const run = testsRun(record);
  return [
    failure ? html`<a href="#program-${index}">${label}</a>` : label,
    ...(score === undefined
      ? []
      : [review ? html`<span class="failed">${shownScore(record)}</span>` : shownScore(record)]),
    !review && html`<span class="${isSatisfactory(record) ? '' : 'failed'}">${verdict ?? 'not judged'}</span>`,
    reason,
    run > 0 && `${grouped(passed)} of ${grouped(run)}${run < tests ? ', then stopped' : ''}`,
    run > 0 && `${seconds.toFixed(2)} s`,
    megabytes !== undefined && `${megabytes} MB`,
  ];
}

/** The id is inside the <details>, so that following a link to it opens it. */
function failureOf({ name, record }: ProgramEntry, index: number, isOpen: boolean): Markup {
  const { program, verdict, failure } = record;
  if (!failure || !verdict) return html``;
  const { test, lights = 0, input, answer, message, notes = [], errors = [], warnings = [] } = failure;
  const isShown = input !== undefined && lights <= SHOWN_LIGHTS;
  const body =
    test === undefined
      ? block(message.split('\n').slice(0, SHOWN_COMPILER_LINES).join('\n'))
      : html`<p>It first fails ${test}. The smallest failing test found has ${counted(lights, 'light')}, and the answer ${answer}${isShown ? ':' : '. --save writes it.'}</p>
${isShown && block(input)}
<p>${[message, ...notes].join(' ')}</p>
${errors.length > 0 && html`<p>The end of its standard error:</p>${block(errors.join('\n'))}`}
${warnings.length > 0 && html`<p>The compiler warned:</p>${block(warnings.join('\n'))}`}`;
  return html`<details ${isOpen && 'open'}><summary>${name}: ${MEANINGS[verdict]}</summary><p id="program-${index}">The program is <code>${program}</code>.</p>${body}</details>\n`;
}

function testByTest({ entries, tests }: Programs): Markup {
  const failures = new Map<string, { name: string; verdict: string }[]>();
  for (const { name, record } of entries) {
    for (const { test, verdict } of record.failed) append(failures, test, { name, verdict });
  }
  const runsOf = (index: number): number => entries.filter(({ record }) => testsRun(record) > index).length;
  const rows = tests.flatMap((test, index) => {
    const failed = failures.get(test);
    if (!failed) return [];
    const groups = [...groupBy(failed, ({ verdict }) => verdict)];
    const names = groups.map(([verdict, some]) => `${verdict}: ${some.map(({ name }) => name).join(', ')}.`);
    return [[test, `${grouped(runsOf(index) - failed.length)} of ${grouped(runsOf(index))}`, names.join(' ')]];
  });
  const passed = tests.filter((test, index) => !failures.has(test) && runsOf(index) > 0);
  if (rows.length + passed.length === 0) return html``;
  return html`<h2>Test by test</h2>
${rows.length > 0 && html`<details><summary>${counted(rows.length, 'test')} that some program failed</summary>${tableOf('Failed tests', ['Test', 'Passed', 'Failed by'], rows, 'tests')}</details>`}
${passed.length > 0 && html`<details><summary>${counted(passed.length, 'test')} that no program failed</summary><p>${passed.join(', ')}.</p></details>`}`;
}
