import type { Road } from '../solver/road.ts';
import { LF, SPACE } from './blanks.ts';

/** Ten digits and the blank after them. */
const LONGEST_NUMBER = 11;

/** The road in the exact contest format. Built as bytes, since a string per light is several times as slow. */
export function formatRoad({ t, green, offset, gaps }: Road): string {
  const n = green.length;
  const bytes = new Uint8Array(LONGEST_NUMBER * (3 * n + 2));
  let end = 0;
  const put = (value: number, after: number): void => {
    let length = 1;
    for (let power = 10; power <= value; power *= 10) length++;
    for (let at = end + length - 1, rest = value | 0; at >= end; at--, rest = (rest / 10) | 0) {
      bytes[at] = 48 + (rest % 10);
    }
    bytes[end + length] = after;
    end += length + 1;
  };
  put(n, SPACE);
  put(t, LF);
  for (let i = 0; i < n; i++) {
    put(green[i], SPACE);
    put(offset[i], LF);
  }
  for (let i = 0; i < n - 1; i++) put(gaps[i], i < n - 2 ? SPACE : LF);
  if (n === 1) bytes[end++] = LF;
  return new TextDecoder().decode(bytes.subarray(0, end));
}
