/**
 * Four digits at a time. A word is four bytes of text with the first one lowest, and with the digit zero taken off
 * each by exclusive or. The masks are written out because a bundler turns a shared constant into a variable.
 */

/** A number over this is out of range with one more digit, and might overflow. */
export const MOST_TENS = 100_000_000;

export function wordAt(view: DataView, at: number): number {
  return view.getInt32(at, true) ^ 0x30303030;
}

/** Whether each of four bytes is below 10. */
export function isFourDigits(word: number): boolean {
  return (((word + 0x76767676) | word) & 0x80808080) === 0;
}

/** Whether it is a zero and then another digit. */
export function hasLeadingZero(word: number): boolean {
  return (word & 0xff) === 0 && (word & 0xff00) < 0x0a00;
}

/** Four digits as a number: one product makes two pairs of them, and the next joins the pairs. */
export function decimal(word: number): number {
  return Math.imul((Math.imul(word, 0x0a01) >> 8) & 0x00ff00ff, 0x00640001) >>> 16;
}

export function appendDigits(value: number, digit: number): number {
  return (Math.imul(value, 10) + digit) | 0;
}
