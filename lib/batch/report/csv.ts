import { stringify } from 'csv-stringify/sync';
import { visible } from '../../base/quoting.ts';
import { inNaturalOrder, type Row } from './row.ts';

/** A result, or a pending test. */
type CsvRow = Omit<Row, 'verdict'> & { verdict: Row['verdict'] | 'pending' };
export type Cell = string | number | undefined;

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

/** The byte-order mark makes Excel read the file as UTF-8. */
export function header(columns: string[]): string {
  return `\ufeff${columns.join(',')}\r\n`;
}

/** Quoting keeps a cell whole where a spreadsheet also splits at semicolons or tabs. */
export function lines(records: Cell[][]): string {
  return stringify(records, { record_delimiter: 'windows', quoted_match: /[;\t\r\n]/ });
}

function cellsOf(row: CsvRow): Cell[] {
  const { input, verdict, answer, expected, warnings, sharesAnswerWith, message, updated } = row;
  return [
    text(input),
    verdict,
    number(answer),
    number(expected),
    ...changeCells(row),
    warnings?.join(' '),
    text(sharesAnswerWith?.join(' | ')),
    text(message ?? (updated && `Updated ${updated.map(({ key }) => `"${key}"`).join(', ')}.`)),
  ];
}

function changeCells({ change, updated }: CsvRow): Cell[] {
  if (updated) return ['updated', number(updated[0].before), 'mismatch'];
  return [change?.kind, number(change?.before.answer), text(change?.before.verdict)];
}

export function text(value?: string | null): string | undefined {
  const shown = value?.replace(CONTROL, visible);
  return shown && NOT_PLAIN_TEXT.test(shown) ? `'${shown}` : shown;
}

/** A spreadsheet would round a number of more than 15 digits. */
export function number(value?: string | number | null): string | undefined {
  const digits = String(value ?? '');
  return /^\d{0,15}$/.test(digits) ? digits : text(digits);
}
