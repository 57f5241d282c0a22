import { DEVIATIONS, type Deviation } from './deviations.ts';
import { InputError, type Place } from './errors.ts';

/**
 * One way in which a test differs from the contest format, at the first line that has it.
 * @example
 * const [{ code, line }] = solve('2 7\n2,1\n3,3\n1\n').warnings;
 * console.log(code, line); // separators 2
 */
export interface Warning {
  code: Deviation;
  message: string;
  line: number;
}

/** The warnings after which more text can take a fast path. */
const LOOSENING: Deviation[] = ['spacing', 'separators', 'line-endings', 'blank-lines', 'layout'];

/** Keeps one warning of each kind or, when strict, throws the first. */
export class Warnings {
  readonly list: Warning[] = [];
  /** A bit mask of the LOOSENING warnings given so far. */
  loosened = 0;
  readonly #seen = new Set<Deviation>();
  readonly #strict: boolean;

  constructor(strict: boolean) {
    this.#strict = strict;
  }

  has(code: Deviation): boolean {
    return this.#seen.has(code);
  }

  add(code: Deviation, place: Place): void {
    if (this.#seen.has(code)) return;
    if (this.#strict) throw new InputError(code, DEVIATIONS[code], place);
    this.#seen.add(code);
    if (LOOSENING.includes(code)) this.loosened |= 1 << LOOSENING.indexOf(code);
    this.list.push({ code, message: DEVIATIONS[code], line: place.line });
  }
}
