/**
 * The fast path: reads uniformly spaced lines, as in the contest format, four digits at a time. It stops before
 * anything else, and near the end of a chunk, and leaves that to the scanner. So it never warns or fails.
 *
 * One loop reads lights and gaps alike, so that a cold process has only one to compile. It branches on
 * a number's length rather than computing it: the processor predicts the branch and starts on the next.
 * Each `| 0` lets the compiler keep a variable as a plain integer, with no check of its type or overflow.
 */
import { COMMA, CR, LF, SPACE } from './blanks.ts';
import { appendDigits, decimal, hasLeadingZero, isFourDigits, MOST_TENS, wordAt } from './digits.ts';
import { MAX_SECONDS } from './limits.ts';
import type { Token } from './scanner.ts';

/** Bytes to read. `at` and `row` move past whatever was taken. */
export interface Skim {
  bytes: Uint8Array;
  view: DataView;
  at: number;
  row: number;
}

/** Where parsed rows go. A light is a row of two numbers, and a gap is a row of one. */
export interface Rows {
  width: 1 | 2;
  /** Where the first of two numbers goes. That number must be at least 1. */
  firsts: Int32Array;
  lasts: Int32Array;
  max: number;
  /** What follows the first of two numbers, and what follows a row. */
  between: Delimiter;
  ending: Delimiter;
}

/** One byte or two, such as a tab, a comma and a space, or CRLF. The second is 0 if there is none. */
export type Delimiter = readonly [first: number, second: number];

export const ONE_SPACE: Delimiter = [SPACE, 0];

/** The most bytes that reading one row touches. */
const ROW_MARGIN = 29;

/** Takes whole rows, for as long as they are clean and there is room. */
export function skimRows(skim: Skim, rows: Rows): void {
  const { view } = skim;
  const { firsts, lasts } = rows;
  const width = rows.width | 0;
  const max = rows.max | 0;
  const between = rows.between[0] | 0;
  const afterBetween = rows.between[1] | 0;
  const ending = rows.ending[0] | 0;
  const afterEnding = rows.ending[1] | 0;
  const lastStart = (view.byteLength - ROW_MARGIN) | 0;
  const room = lasts.length | 0;
  let at = skim.at | 0;
  let row = skim.row | 0;
  let rowStart = at;
  let left = width;
  while (rowStart < lastStart && row < room) {
    let value = 0;
    let word = wordAt(view, at);
    if (hasLeadingZero(word)) break;
    if (isFourDigits(word)) {
      value = decimal(word);
      at = (at + 4) | 0;
      word = wordAt(view, at);
      if (isFourDigits(word)) {
        value = (Math.imul(value, 10_000) + decimal(word)) | 0;
        at = (at + 4) | 0;
        word = wordAt(view, at);
      }
    } else if ((word & 0xff) >= 10) break;
    // Up to three digits are left. A loop over them is slower, as it must check for interrupts.
    let next = word & 0xff;
    if (next < 10) {
      value = appendDigits(value, next);
      at = (at + 1) | 0;
      next = (word >> 8) & 0xff;
      if (next < 10 && value <= MOST_TENS) {
        value = appendDigits(value, next);
        at = (at + 1) | 0;
        next = (word >> 16) & 0xff;
        if (next < 10 && value <= MOST_TENS) {
          value = appendDigits(value, next);
          at = (at + 1) | 0;
          next = word >>> 24;
        }
      }
    }
    if (value > max) break;

    const after = next ^ 0x30;
    at = (at + 1) | 0;
    if (left === 2) {
      if (after !== between || value === 0) break;
      if (afterBetween !== 0) {
        if (view.getUint8(at) !== afterBetween) break;
        at = (at + 1) | 0;
      }
      firsts[row] = value;
      left = 1;
    } else {
      if (after !== ending) break;
      if (afterEnding !== 0) {
        if (view.getUint8(at) !== afterEnding) break;
        at = (at + 1) | 0;
      }
      lasts[row] = value;
      row = (row + 1) | 0;
      rowStart = at;
      left = width;
    }
  }
  skim.at = rowStart;
  skim.row = row;
}

export function lightRows(green: Int32Array, offset: Int32Array, t: number, between: Delimiter, crlf: boolean): Rows {
  return { width: 2, firsts: green, lasts: offset, max: t - 1, between, ending: crlf ? [CR, LF] : [LF, 0] };
}

export function gapRows(gaps: Int32Array, between: Delimiter): Rows {
  return { width: 1, firsts: gaps, lasts: gaps, max: MAX_SECONDS, between, ending: between };
}

/**
 * The delimiter between two numbers on a line. The scanner has already warned about it, so the fast path may accept it.
 * A comma just before a number is left to the slower paths, which check for thousands separators.
 */
export function delimiterBetween(first: Token, second: Token): Delimiter {
  const length = second.column - first.column - first.length;
  const isPlain = first.line === second.line && first.after < 0x80 && second.before < 0x80 && second.before !== COMMA;
  if (!isPlain || length > 2) return ONE_SPACE;
  return [first.after, length === 2 ? second.before : 0];
}
