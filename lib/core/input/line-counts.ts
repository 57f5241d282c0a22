/**
 * A missing or extra number shifts every later one into the wrong field, so the reader fails far from the mistake. This
 * counts the numbers on the first line that breaks the contest's layout, and on a few more, to locate it.
 */
import { counted, grouped } from '../../base/counts.ts';
import { MAX_LIGHTS } from './limits.ts';

/** A line of numbers. In the contest's layout, row 0 is "n t", row i is light i, and row n + 1 is the gaps. */
interface Row {
  row: number;
  line: number;
}

interface Slip {
  line: number;
  message: string;
}

/** Enough lines to tell a single mistake from a different layout. */
const LINES_COUNTED = 5;
const MOST_NUMBERS = 3 * MAX_LIGHTS + 1;

export class LineCounts {
  readonly #first: Row;
  readonly #n: number;
  readonly #firstRowLine: number;
  /** How many numbers each finished line has, from the first on. */
  readonly #counts: number[] = [];
  /** The counts for all lines, compressed: `#pairs` lines of two numbers, and then `#afterPairs`. */
  #pairs = 0;
  readonly #afterPairs: number[] = [];
  /** How many numbers came before the line that is being counted. */
  #lineStart: number;
  #hasEnded = false;

  /** `firstRowLine` is the line of "n t". */
  constructor(first: Row, n: number, firstRowLine: number) {
    this.#firstRowLine = firstRowLine;
    this.#first = first;
    this.#n = n;
    this.#lineStart = 2 * first.row;
  }

  /** Whether to keep counting, after `numbers` in all. Counting continues past light n, in case n is too small. */
  wantsMore(numbers: number): boolean {
    if (numbers > MOST_NUMBERS) return false;
    return this.#counts.length < LINES_COUNTED || (this.#first.row > this.#n && this.#afterPairs.length === 0);
  }

  /** A new line begins, after `numbers` in all. */
  endLine(numbers: number): void {
    const count = numbers - this.#lineStart;
    if (count === 0) return;
    this.#lineStart = numbers;
    if (this.#counts.length < LINES_COUNTED) this.#counts.push(count);
    if (count === 2 && this.#afterPairs.length === 0) this.#pairs++;
    else this.#afterPairs.push(count);
  }

  endFile(numbers: number): void {
    this.endLine(numbers);
    this.#hasEnded = true;
  }

  /** The first line with a wrong count, if any. `cutLine` is an unfinished last line, which may just be cut off. */
  slip(cutLine?: number): Slip | undefined {
    const lights = this.#lightsOfOtherTest();
    // With three lights or fewer, the line of gaps looks like one more light.
    const isDoubtful = lights !== undefined && lights <= 3 && lights < this.#n;
    if (lights !== undefined && !(isDoubtful && cutLine !== undefined)) {
      const found = `n is ${grouped(this.#n)}, but the file has ${counted(lights, 'light')} and ${counted(lights - 1, 'gap')}.`;
      return { line: this.#firstRowLine, message: isDoubtful ? `${found} Or it may have been cut off.` : found };
    }
    const { row, line } = this.#first;
    const [has, ...later] = this.#counts;
    const needs = row > this.#n ? this.#n - 1 : 2;
    if (has === undefined || has === needs || line === cutLine || !this.#isLineByLine(has, later)) return undefined;
    const message = `this line has ${counted(has, 'number')}, but needs ${grouped(needs)}: ${this.#contentOf(row)}.`;
    return { line, message };
  }

  /** How many lights the file has, if its lines are those of a whole test with another n. */
  #lightsOfOtherTest(): number | undefined {
    if (!this.#hasEnded || this.#first.row === 0 || this.#afterPairs.length > 1) return undefined;
    const linesBelowFirstRow = this.#first.row - 1 + this.#pairs + this.#afterPairs.length;
    const lights = linesBelowFirstRow - 1;
    const gaps = this.#afterPairs.at(0) ?? 2;
    return lights === gaps + 1 && lights !== this.#n ? lights : undefined;
  }

  #isLineByLine(has: number, later: number[]): boolean {
    const { row } = this.#first;
    const hasAllNumbers = this.#hasEnded && this.#lineStart === 3 * this.#n + 1;
    if (later.length === 0) return row > 0 && !hasAllNumbers;
    // The gaps come last, so if more lines follow, the only possible mistake is an extra light.
    if (row > this.#n) return has === 2 && !hasAllNumbers;
    const isLastGaps = this.#hasEnded && this.#pairs + this.#afterPairs.length === this.#counts.length;
    const lights = isLastGaps ? later.slice(0, -1) : later;
    if (lights.length === 0) return !hasAllNumbers;
    const isSplitInTwo = has === 1 && lights[0] === 1;
    return !isSplitInTwo && 2 * lights.filter((count) => count === 2).length >= lights.length;
  }

  #contentOf(row: number): string {
    if (row === 0) return 'n, the number of lights, and t, the length of the cycle';
    if (row <= this.#n) return `the green time and the offset of light ${grouped(row)}`;
    return `the gaps between ${counted(this.#n, 'light')}`;
  }
}
