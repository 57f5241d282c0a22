import { counted } from '../../../base/counts.ts';
import { excerpt, visible } from '../../../base/quoting.ts';
import { filesWarnedOf, type Store } from '../../../batch/grading/batch-warnings.ts';
import { naturally } from '../../../batch/grading/names/letter-case.ts';
import { type Counts, type Summary, summaryOf } from '../../../batch/grading/summary.ts';
import { updateAdvice } from '../../../batch/grading/update-advice.ts';
import {
  countUpdatedFiles,
  inNaturalOrder,
  rowOf,
  type ShownBatch,
  type ShownResult,
  type UpdatedAnswer,
} from '../../../batch/report/row.ts';
import { DEVIATIONS } from '../../../core/input/deviations.ts';
import type { BatchCoverage } from '../../coverage/report.ts';
import { countRuns } from '../../judge/report/lead.ts';
import { UNMEASURED } from '../../judge/report/program-record.ts';
import { type Column, formatColumns } from './columns.ts';
import { coverageLines, publicCoverage } from './coverage.ts';
import { EXIT_ATTENTION, EXIT_OK, print } from './exit.ts';
import { FAILURES, tally } from './paint.ts';
import { wrapped } from './wrap.ts';

/** A result, or a pending test. */
type Line =
  | ShownResult
  | ({ input: string; verdict: 'pending' } & Partial<Record<keyof Omit<ShownResult, 'input' | 'verdict'>, undefined>>);

interface Showing {
  json?: boolean;
  store?: Store;
  /** Extra fields that a command adds to the JSON. */
  more?: object;
  /** Lines that sum up the batch. They go first, and the table then has only the tests that need attention. */
  overview?: string[];
  coverage?: BatchCoverage;
  /** What `--update` replaced, if it was given. It then need not be suggested. */
  updated?: UpdatedAnswer[];
}

const TABLE_COLUMNS: Column<Line>[] = [
  { title: 'PROGRAM', cell: ({ run }) => run?.verdict },
  { title: 'TIME', cell: ({ run }) => run && `${run.seconds.toFixed(2)} s`, right: true },
  { title: 'VERDICT', cell: ({ verdict }) => verdict },
  { title: 'ANSWER', cell: ({ answer }) => answer, right: true },
  { title: 'EXPECTED', cell: ({ expected }) => (expected?.problem ? '?' : expected?.text), right: true },
  { title: 'TEST', cell: nameWithWarnings },
];

const PENDING = 'A pending test has no current result and answer. If it was not just uploaded, run "regrade".';

/** More matching tests than this would push the others off a screen. */
const MOST_MATCHES_SHOWN = 20;

/** Prints a batch's results as a table and a summary, or as JSON. */
export async function showResults(
  graded: ShownBatch,
  { json, store, more, overview, coverage, updated }: Showing,
): Promise<void> {
  const { results, pending } = graded;
  const about = summaryOf(graded, store);
  const lines = (): string[] => {
    const waiting = (pending ?? []).map((input): Line => ({ input, verdict: 'pending' }));
    const prose = [
      ...allWarnings(results, about),
      ...(updated ? [] : updateAdvice(results.filter(({ verdict }) => verdict === 'mismatch').map(rowOf))),
      ...programLine(results),
      testsLine({
        ...about.counts,
        tests: results.length + waiting.length,
        pending: waiting.length,
        updated: countUpdatedFiles(updated ?? []),
      }),
      ...(waiting.length > 0 ? [PENDING] : []),
    ];
    const tests = inNaturalOrder<Line>([...results, ...waiting]);
    return [
      ...(overview ? [...overview, ...tableOfConcerns(tests)] : tableToFit(tests)),
      '',
      ...prose.flatMap(wrapped),
      ...(coverage ? ['', ...coverageLines(coverage)] : []),
      '',
    ];
  };
  await print(
    json
      ? `${JSON.stringify({ format: 1, ...about, results, pending, updated, ...more, coverage: coverage && publicCoverage(coverage) })}\n`
      : lines().join('\n'),
  );
}

/** With `strict`, any warning that `showResults` prints is a failure. */
export function exitCodeFor(graded: ShownBatch, strict = false): number {
  const { results, pending } = graded;
  const failed = results.some(
    ({ verdict, run }) => FAILURES.includes(verdict) || FAILURES.includes(run?.verdict ?? ''),
  );
  return failed || pending?.length || (strict && allWarnings(results, summaryOf(graded)).length > 0)
    ? EXIT_ATTENTION
    : EXIT_OK;
}

function allWarnings(results: ShownResult[], summary: Summary): string[] {
  return [...formatWarnings(results), ...batchWarnings(summary)];
}

/** Each warning about the batch as a whole, with the files that it is about. */
export function batchWarnings({ warnings, skipped }: Pick<Summary, 'warnings' | 'skipped'>): string[] {
  return warnings.flatMap(({ code, message, files }) => {
    const names = filesWarnedOf({ code, files }, skipped);
    const heading = `Warning ${code}${names.length > 0 ? `, in ${counted(names.length, 'file')}` : ''}: ${message}`;
    return [heading, ...names.toSorted(naturally).map((name) => `    ${visible(name)}`)];
  });
}

/** On a terminal, hides the plain matches if there are many. A file or a pipe gets every row. */
function tableToFit(lines: Line[]): string[] {
  const others = lines.filter((line) => !isPlainMatch(line));
  const matches = lines.length - others.length;
  if (!process.stdout.isTTY || matches <= MOST_MATCHES_SHOWN) return table(lines);
  const leftOut = wrapped(`Not shown: ${counted(matches, 'matching test')}. Add "| cat" to list every test.`);
  return others.length > 0 ? [...table(others), ...leftOut] : leftOut;
}

function tableOfConcerns(lines: Line[]): string[] {
  const concerns = lines.filter(
    ({ verdict, sharesAnswerWith }) => !['match', 'solved'].includes(verdict) || sharesAnswerWith,
  );
  return concerns.length > 0 ? ['', ...table(concerns)] : [];
}

function isPlainMatch(line: Line): boolean {
  const programPassed = line.run === undefined || line.run.verdict === 'AC';
  return line.verdict === 'match' && programPassed && !line.warnings?.length && notes(line).length === 0;
}

function table(results: Line[]): string[] {
  const [titles, ...rows] = formatColumns(results, TABLE_COLUMNS);
  const noteLines = (result: Line): string[] => notes(result).flatMap((note) => wrapped(`    ${visible(note)}`));
  return [titles, ...results.flatMap((result, i) => [rows[i], ...noteLines(result)])];
}

function nameWithWarnings({ input, warnings = [] }: Line): string {
  return warnings.length === 0 ? input : `${input} (${warnings.map(({ code }) => code).join(', ')})`;
}

function notes({ error, expected, run, sharesAnswerWith }: Line): string[] {
  const shared = sharesAnswerWith && `It shares its answer's name with ${excerpt(sharesAnswerWith[0], 80)}.`;
  return [error?.message, expected?.problem, run?.message, shared].flatMap((note) => note ?? []);
}

function formatWarnings(results: ShownResult[]): string[] {
  return Object.entries(DEVIATIONS).flatMap(([code, message]) => {
    const tests = results.filter((result) => result.warnings?.some((warning) => warning.code === code));
    return tests.length > 0 ? [`Warning ${code}, in ${counted(tests.length, 'test')}: ${message}`] : [];
  });
}

export function testsLine(counts: Counts & { failed?: number; pending?: number; updated?: number }): string {
  const verdicts = (['match', 'solved', 'mismatch', 'invalid', 'failed', 'pending'] as const).map(
    (name): [string, number] => [name, counts[name] ?? 0],
  );
  const sentences = [`${counted(counts.tests, 'test')}${counts.tests > 0 ? `: ${tally(verdicts)}` : ''}.`];
  if (counts.skipped > 0) sentences.push(`Skipped ${counted(counts.skipped, 'file')}.`);
  if (counts.updated) sentences.push(`Updated ${counted(counts.updated, 'answer file')}.`);
  return sentences.join(' ');
}

function programLine(results: ShownResult[]): string[] {
  const runs = results.flatMap(({ run }) => run ?? []);
  const slowest = runs.reduce((most, { seconds }) => Math.max(most, seconds), 0);
  if (runs.length === 0) return [];
  const line = `Program: ${tally(countRuns(runs))}. Slowest: ${slowest.toFixed(2)} s.`;
  return runs[0].unmeasured ? [line, UNMEASURED] : [line];
}
