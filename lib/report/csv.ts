import { stringify } from 'csv-stringify/sync';
import { visible } from '../text/quoting.ts';
import { type ProgramRecord, type TestsUsed, testsRun } from './program-record.ts';
import { inNaturalOrder, type Row } from './row.ts';

/** A result, or a pending test. */
type CsvRow = Omit<Row, 'verdict'> & { verdict: Row['verdict'] | 'pending' };
type Cell = string | number | undefined;

const CSV_COLUMNS = [
  'input',
  'verdict',
  'answer',
  'expected',
  'change',
  'answer_before',
  'verdict_before',
  'warnings',
  'shares_answer_with',
  'message',
];
/** Text that a spreadsheet would take for a formula, a number or a date. */
const NOT_PLAIN_TEXT = /^\s*[=+\-@＝＋－＠]|^[\t\r']|^[\d\s.,/:eE%-]+$/;

/** Such as NUL, at which many readers stop. A cell can hold a tab or a line break. */
const CONTROL = /(?![\t\r\n])\p{Cc}/gu;

/** A compiler can say more than a spreadsheet's cell holds. */
const LONGEST_MESSAGE = 2000;

export const CSV_HEADER = header(CSV_COLUMNS);

export function csvLines(rows: CsvRow[]): string {
  return lines(inNaturalOrder(rows).map(cellsOf));
}

/** A whole file, with the program's columns if one was run. */
export function csvTable(rows: CsvRow[], program?: string): string {
  if (!rows.some(({ run }) => run)) return CSV_HEADER + csvLines(rows);
  const records = inNaturalOrder(rows).map((row) => [
    ...cellsOf(row),
    row.run?.verdict,
    row.run?.seconds,
    text(row.run?.message),
    text(program),
    row.run?.unmeasured?.join(' '),
  ]);
  return (
    header([...CSV_COLUMNS, 'program', 'program_seconds', 'program_message', 'program_name', 'program_unmeasured']) +
    lines(records)
  );
}

/** A row for each program or student. `test` and the four columns after it are all of the first test that failed. */
export function programsCsv(records: ProgramRecord[], { testsFrom, leftOut }: Omit<TestsUsed, 'warnings'>): string {
  const columns: Record<string, (record: ProgramRecord) => Cell> = {
    program: ({ program }) => text(program),
    verdict: ({ verdict }) => verdict ?? undefined,
    passed: ({ passed }) => passed,
    tests: ({ tests }) => tests,
    seconds: ({ seconds }) => seconds,
    megabytes: ({ megabytes }) => megabytes,
    test: ({ failure }) => text(failure?.test),
    lights: ({ failure }) => failure?.original?.lights,
    answer: ({ failure }) => number(failure?.original?.answer),
    printed: ({ failure }) => number(failure?.original?.printed),
    message: ({ failure, error }) =>
      text(((failure?.original ?? failure)?.message ?? error)?.slice(0, LONGEST_MESSAGE)),
    student: ({ student }) => text(student),
    tests_run: testsRun,
    stopped_early: (record) =>
      (record.failure?.original || record.interrupted) && testsRun(record) < record.tests ? 'yes' : 'no',
    reason: ({ reason }) => text(reason),
    smallest_lights: ({ failure }) => failure?.lights,
    smallest_answer: ({ failure }) => number(failure?.answer),
    smallest_printed: ({ failure }) => number(failure?.printed),
    tests_from: () => text(testsFrom?.join(' | ') ?? 'the generated suite'),
    left_out: () => leftOut.length,
    expected: ({ expected }) => expected,
    unmeasured: ({ unmeasured }) => unmeasured?.join(' '),
    // A gradebook matches an id by its exact text, and digits cannot be a formula.
    id: ({ id = '' }) => (/^\d+$/.test(id) ? id : text(id)),
    name: ({ name }) => text(name),
    score: ({ score }) => score ?? undefined,
    review: ({ review }) => text(review),
  };
  const rows = records.map((record) => Object.values(columns).map((cell) => cell(record)));
  return header(Object.keys(columns)) + lines(rows);
}

/** The byte-order mark makes Excel read the file as UTF-8. */
function header(columns: string[]): string {
  return `\ufeff${columns.join(',')}\r\n`;
}

/** Quoting keeps a cell whole where a spreadsheet also splits at semicolons or tabs. */
function lines(records: Cell[][]): string {
  return stringify(records, { record_delimiter: 'windows', quoted_match: /[;\t\r\n]/ });
}

function cellsOf({ input, verdict, answer, expected, change, warnings, sharesAnswerWith, message }: CsvRow): Cell[] {
  return [
    text(input),
    verdict,
    number(answer),
    number(expected),
    change?.kind,
    number(change?.before.answer),
    text(change?.before.verdict),
    warnings?.join(' '),
    text(sharesAnswerWith?.join(' | ')),
    text(message),
  ];
}

function text(value?: string | null): string | undefined {
  const shown = value?.replace(CONTROL, visible);
  return shown && NOT_PLAIN_TEXT.test(shown) ? `'${shown}` : shown;
}

/** A spreadsheet would round a number of more than 15 digits. */
function number(value?: string | number | null): string | undefined {
  const digits = String(value ?? '');
  return /^\d{0,15}$/.test(digits) ? digits : text(digits);
}
