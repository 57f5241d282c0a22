/**
 * A state table for skipping the blanks between numbers quickly. It allows only bytes that would give no new warning,
 * so the scanner still sees the first of each kind, and reports its position.
 */
import type { Warnings } from './warnings.ts';

const TAB = 9;
export const LF = 10;
export const CR = 13;
export const SPACE = 32;
export const COMMA = 44;
export const SEMICOLON = 59;

/** Where the scanner is. `column` is that of the last character read, 0 on a new line. */
export interface Cursor {
  line: number;
  column: number;
  /** Whether the line has had a number or a title. */
  used: boolean;
  /** Whether the last line ended in CRLF. */
  crlf: boolean;
}

/** The states, as rows of the table. The first two are on a line that is used. */
export const USED = 0;
const AFTER_SPACE = 256;
export const FRESH = 512;
const AFTER_CR = 768;
export const STATE_BITS = 768;
/** An entry is the next state with these flags, or STOP. */
export const NEW_LINE = 1;
export const NO_COLUMN = 2;
export const STOP = -1;

const tables: Int16Array[] = [];

/** Returns the table, indexed by `state + byte`. Undefined until a warning has been given that allows more blanks. */
export function blanksAllowedBy(warnings: Warnings): Int16Array | undefined {
  const { loosened } = warnings;
  if (loosened === 0) return undefined;
  tables[loosened] ??= tableFor(warnings);
  return tables[loosened];
}

function tableFor(warnings: Warnings): Int16Array {
  const table = new Int16Array(4 * 256).fill(STOP);
  const spacing = warnings.has('spacing');
  for (const state of [USED, AFTER_SPACE, FRESH, AFTER_CR]) {
    const used = state < FRESH;
    if (spacing || state === USED) table[state + SPACE] = used ? AFTER_SPACE : FRESH;
    if (spacing) table[state + TAB] = used ? USED : FRESH;
    if (warnings.has('separators')) table[state + COMMA] = table[state + SEMICOLON] = used ? USED : FRESH;
    if (!(used ? spacing || state === USED : warnings.has('blank-lines'))) continue;
    table[state + LF] = FRESH | NEW_LINE | NO_COLUMN;
    if (warnings.has('line-endings')) table[state + CR] = AFTER_CR | NEW_LINE | NO_COLUMN;
  }
  table[AFTER_CR + LF] = FRESH | NO_COLUMN;
  return table;
}

/**
 * Skips the blanks that `table` allows, starting at `from`. `previous` is the byte before. Returns where it stopped.
 */
export function skipBlanks(
  bytes: Uint8Array,
  from: number,
  table: Int16Array,
  cursor: Cursor,
  previous: number,
): number {
  let state = stateAfter(previous, cursor);
  let at = from;
  let lines = 0;
  let lineStart = -1;
  for (; at < bytes.length; at++) {
    const entry = table[state + bytes[at]];
    if (entry === STOP) break;
    state = entry & STATE_BITS;
    lines += entry & NEW_LINE;
    if (entry & NO_COLUMN) lineStart = at + 1;
  }
  moveCursor(cursor, bytes, { from, at, lines, lineStart, used: state < FRESH });
  return at;
}

interface Passage {
  from: number;
  at: number;
  lines: number;
  /** Where its last line began, or -1 if it has no line break. */
  lineStart: number;
  used: boolean;
}

export function moveCursor(cursor: Cursor, bytes: Uint8Array, { from, at, lines, lineStart, used }: Passage): void {
  cursor.line += lines;
  cursor.column = lineStart < 0 ? cursor.column + at - from : at - lineStart;
  cursor.used = used;
  if (lineStart >= 2) cursor.crlf = bytes[lineStart - 2] === CR && bytes[lineStart - 1] === LF;
}

function stateAfter(previous: number, cursor: Cursor): number {
  if (cursor.used) return previous === SPACE ? AFTER_SPACE : USED;
  return previous === CR ? AFTER_CR : FRESH;
}
