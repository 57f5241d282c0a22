/**
 * The second fast path: plain numbers between any blanks whose warnings have already been given. Like the first, it
 * stops before anything else and near the end of a chunk, so it never warns or fails.
 */
import { COMMA, type Cursor, FRESH, moveCursor, NEW_LINE, NO_COLUMN, STATE_BITS, STOP, USED } from './blanks.ts';
import type { Rows, Skim } from './clean-lines.ts';
import { appendDigits, decimal, hasLeadingZero, isFourDigits, MOST_TENS, wordAt } from './digits.ts';

interface Leeway {
  blanks: Int16Array;
  /** Whether numbers may be on any lines. */
  anyLayout: boolean;
  /** Whether to stop at the start of the next line. */
  oneLine: boolean;
  /** Whether to stop at three digits after a comma, so that the scanner can record a possible thousands separator. */
  watchThousands: boolean;
}

/** The most bytes that reading one number and the blank after it touches. */
const NUMBER_MARGIN = 16;

/** Takes numbers one at a time. Here `skim.row` counts numbers rather than rows. Returns the line of the last. */
export function skimNumbers(skim: Skim, rows: Rows, leeway: Leeway, cursor: Cursor, previous: number): number {
  const { view, bytes } = skim;
  const { firsts, lasts } = rows;
  const { blanks, anyLayout, oneLine, watchThousands } = leeway;
  const pairs = (rows.width - 1) | 0;
  const max = rows.max | 0;
  const end = (bytes.length - NUMBER_MARGIN) | 0;
  const room = (lasts.length << pairs) | 0;
  const from = skim.at | 0;
  let at = from;
  let taken = skim.row | 0;
  let state = cursor.used ? USED : FRESH;
  let lines = 0;
  let linesBeforeLast = 0;
  let lineStart = -1;
  while (at < end && taken < room) {
    const isFirst = pairs & ~taken;
    if (!anyLayout && state >> 9 !== isFirst) break; // only a light's first number starts a line
    if (oneLine && lines > 0) break;
    let next = at;
    let value = 0;
    let word = wordAt(view, next);
    if (hasLeadingZero(word) || (word & 0xff) >= 10) break;
    if (isFourDigits(word)) {
      value = decimal(word);
      next = (next + 4) | 0;
      word = wordAt(view, next);
      if (isFourDigits(word)) {
        value = (Math.imul(value, 10_000) + decimal(word)) | 0;
        next = (next + 4) | 0;
        word = wordAt(view, next);
      }
    }
    while ((word & 0xff) < 10 && value <= MOST_TENS) {
      value = appendDigits(value, word & 0xff);
      next = (next + 1) | 0;
      word = (word >>> 8) | 0xff000000;
    }
    let entry = blanks[(word & 0xff) ^ 0x30];
    if (entry === STOP || value > max || value < isFirst) break;
    if (watchThousands && next - at === 3 && (at === from ? previous : bytes[at - 1]) === COMMA) break;

    if (isFirst) firsts[taken >> 1] = value;
    else lasts[taken >> pairs] = value;
    taken = (taken + 1) | 0;
    linesBeforeLast = lines;
    at = next;
    do {
      at = (at + 1) | 0;
      state = entry & STATE_BITS;
      lines = (lines + (entry & NEW_LINE)) | 0;
      if (entry & NO_COLUMN) lineStart = at;
      entry = at < end ? blanks[state + bytes[at]] : STOP;
    } while (entry !== STOP);
  }
  const lastLine = cursor.line + linesBeforeLast;
  moveCursor(cursor, bytes, { from, at, lines, lineStart, used: state < FRESH });
  skim.at = at;
  skim.row = taken;
  return lastLine;
}
