import { counted, grouped } from '../../base/counts.ts';
import { excerpt } from '../../base/quoting.ts';
import type { Road } from '../solver/road.ts';
import { blanksAllowedBy, COMMA, type Cursor } from './blanks.ts';
import { type Delimiter, delimiterBetween, gapRows, lightRows, ONE_SPACE, type Skim, skimRows } from './clean-lines.ts';
import { Clues, type Miscount } from './clues.ts';
import { Utf8Source } from './encoding.ts';
import { InputError } from './errors.ts';
import { describeField, fieldAt } from './fields.ts';
import { CONTEST_LIGHTS, MAX_LIGHTS, MAX_SECONDS } from './limits.ts';
import { LineCounts } from './line-counts.ts';
import { skimNumbers } from './loose-lines.ts';
import { type Consumer, Scanner, type Token, tokenText } from './scanner.ts';
import { type Warning, Warnings } from './warnings.ts';

export interface Test {
  road: Road;
  warnings: Warning[];
}

/** Where a test's arrays come from. They must be zeroed. */
export interface Memory {
  ints(length: number): Int32Array;
}

const FRESH_MEMORY: Memory = { ints: (length) => new Int32Array(length) };

interface Refusal {
  error: InputError;
  fault: Miscount;
}

/** Reads one test from chunks split anywhere. It keeps no chunk, so the caller may reuse its buffer. */
export class TestReader implements Consumer {
  readonly #memory: Memory;
  readonly #warnings: Warnings;
  readonly #scanner: Scanner;
  readonly #source: Utf8Source;
  readonly #clues = new Clues();
  readonly #skim: Skim = { bytes: new Uint8Array(0), view: new DataView(new ArrayBuffer(0)), at: 0, row: 0 };
  /** How many numbers have been read. */
  #count = 0;
  #n = 0;
  #t = 0;
  #green: Int32Array = new Int32Array(0);
  #offset: Int32Array = new Int32Array(0);
  #gaps: Int32Array = new Int32Array(0);
  #blankGapLineSeen = false;
  /** The fast path expects every line to have the delimiter that the first light has. */
  #firstGreen: Token | undefined;
  #delimiter: Delimiter = ONE_SPACE;
  /** The lines of the first and the latest number. */
  #firstLine = 0;
  #lastLine = 0;
  /** Line counts, starting at the first line that breaks the layout or has an error. */
  #lines: LineCounts | undefined;
  #isCounting = false;
  /** A deferred error, thrown once enough lines have been counted to locate its cause. */
  #refusal: Refusal | undefined;

  constructor(strict: boolean, memory: Memory = FRESH_MEMORY) {
    this.#memory = memory;
    this.#warnings = new Warnings(strict);
    this.#scanner = new Scanner(this, this.#warnings);
    this.#source = new Utf8Source(this.#warnings, (bytes) => {
      this.#skim.bytes = bytes;
      this.#skim.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
      this.#scanner.write(bytes);
    });
  }

  write(chunk: Uint8Array): void {
    try {
      this.#source.write(chunk);
    } catch (error) {
      throw this.#firstError(error);
    }
  }

  end(): Test {
    try {
      this.#source.end();
      this.#scanner.end();
    } catch (error) {
      throw this.#firstError(error);
    }
    if (this.#count === 0) throw this.#source.explained(this.#noNumbers());
    if (!this.#refusal && !this.#complete()) {
      this.#refusal = { error: this.#unfinished(), fault: 'too-few' };
      this.#countLinesFrom(this.#count - 1, this.#lastLine);
    }
    if (this.#refusal) {
      if (this.#isCounting) this.#lines?.endFile(this.#count);
      throw this.#source.explained(this.#blamed(this.#refusal));
    }
    this.#scanner.checkLastLine();
    const road = { t: this.#t, green: this.#green, offset: this.#offset, gaps: this.#gaps };
    return { road, warnings: this.#warnings.list };
  }

  number(token: Token): void {
    const index = this.#count;
    const shouldStartLine = index % 2 === 0 && index <= 2 * this.#n + 2;
    const fitsLayout = token.startsLine === shouldStartLine;
    // A number that starts a line too soon shows that the line before it is short.
    const line = token.startsLine && !fitsLayout ? this.#lastLine : token.line;
    if (index === 0) this.#firstLine = line;
    if (index === 2) this.#firstGreen = { ...token };
    if (index === 3 && this.#firstGreen) this.#delimiter = delimiterBetween(this.#firstGreen, token);
    if (!this.#refusal) this.#takeOrRefuse(token);
    if (!fitsLayout || this.#refusal) this.#countLinesFrom(token.startsLine && fitsLayout ? index : index - 1, line);
    if (!fitsLayout && !this.#refusal) this.#warnings.add('layout', token.startsLine ? { line, column: 1 } : token);
    this.#lastLine = token.line;
    this.#count++;

    if (this.#isCounting && this.#lines) {
      if (token.startsLine) this.#lines.endLine(index);
      this.#isCounting = this.#lines.wantsMore(index);
    }
    if (this.#refusal && !this.#isCounting) throw this.#refusal.error;
  }

  #takeOrRefuse(token: Token): void {
    this.#clues.note(token, this.#count);
    if (this.#complete()) {
      this.#refusal = { error: this.#surplus(token), fault: 'too-many' };
      return;
    }
    try {
      this.#take(token);
    } catch (error) {
      if (!(error instanceof InputError) || !['out-of-range', 'too-large'].includes(error.code)) throw error;
      this.#refusal = { error, fault: 'range' };
    }
  }

  #take(token: Token): void {
    const index = this.#count;
    const { value } = token;
    const gap = index - 2 * this.#n - 2;
    if (index === 0) {
      this.#n = this.#within(token, 1, MAX_LIGHTS);
      if (value === 1) this.#warnings.add('single-light', token);
      if (value > CONTEST_LIGHTS) this.#warnings.add('over-contest-limit', token);
    } else if (index === 1) {
      this.#t = this.#within(token, 2, MAX_SECONDS);
    } else if (gap >= 0) {
      // Safe to allocate: 2n numbers have really been read, so n is not just a claim.
      if (gap === 0) this.#gaps = this.#memory.ints(this.#n - 1);
      this.#gaps[gap] = this.#within(token, 0, MAX_SECONDS);
    } else if (index % 2 === 0) {
      if (index / 2 > this.#green.length) this.#grow();
      this.#green[index / 2 - 1] = this.#within(token, 1, this.#t - 1);
    } else {
      this.#offset[(index >> 1) - 1] = this.#within(token, 0, this.#t - 1);
    }
  }

  /** Begins to count at the line that has the number `index`, unless an earlier line broke the layout. */
  #countLinesFrom(index: number, line: number): void {
    if (this.#lines) return;
    this.#lines = new LineCounts({ row: Math.min(index >> 1, this.#n + 1), line }, this.#n, this.#firstLine);
    this.#isCounting = true;
  }

  /** A deferred error takes priority over any InputError thrown while lines were being counted. */
  #firstError(error: unknown): unknown {
    if (!(error instanceof InputError)) return error;
    return this.#source.explained(this.#refusal ? this.#blamed(this.#refusal) : error);
  }

  /** The deferred error, with the same code, moved to the line of the mistake that caused it. */
  #blamed({ error, fault }: Refusal): InputError {
    const { title, cursor } = this.#scanner;
    const slip = this.#lines?.slip(fault === 'too-few' && cursor.used ? cursor.line : undefined);
    if (!slip) return error;
    const column = slip.line === error.line ? (error.column ?? 1) : 1;
    return new InputError(error.code, slip.message + this.#clues.advice('slip', title), { line: slip.line, column });
  }

  expected(): string {
    return this.#complete() ? 'the end of the test' : describeField(fieldAt(this.#count, this.#n, this.#t));
  }

  /** With one light, the line of gaps is empty. */
  takesBlankLine(): boolean {
    if (this.#n !== 1 || !this.#complete() || this.#blankGapLineSeen) return false;
    this.#blankGapLineSeen = true;
    return true;
  }

  /** The first light and the first gap always go through `number`, which allocates for the rest. */
  skim(at: number, cursor: Cursor, previous: number): number {
    const gap = this.#count - 2 * this.#n - 2;
    if (this.#count <= 2 || gap === 0 || this.#refusal) return at;
    if (this.#isCounting && !cursor.used) return at; // so that `number` sees each line begin
    this.#skim.at = at;
    if (previous !== COMMA) this.#skimClean(gap, cursor);
    if (this.#skim.at === at) this.#skimLoose(gap, cursor, previous);
    return this.#skim.at;
  }

  #skimClean(gap: number, cursor: Cursor): void {
    const skim = this.#skim;
    const { at } = skim;
    if (gap > 0 && cursor.used) {
      skim.row = gap;
      skimRows(skim, gapRows(this.#gaps, this.#delimiter));
      this.#count += skim.row - gap;
      cursor.column += skim.at - at;
    } else if (gap < 0 && this.#count % 2 === 0 && cursor.column === 0) {
      const light = (this.#count >> 1) - 1;
      skim.row = light;
      skimRows(skim, lightRows(this.#green, this.#offset, this.#t, this.#delimiter, cursor.crlf));
      this.#count += 2 * (skim.row - light);
      cursor.line += skim.row - light;
      if (skim.row > light) this.#lastLine = cursor.line - 1;
    }
  }

  #skimLoose(gap: number, cursor: Cursor, previous: number): void {
    const blanks = blanksAllowedBy(this.#warnings);
    const anyLayout = this.#warnings.has('layout');
    // In the middle of a light, leave its second number to the scanner, so that the clean path can start at the next.
    if (!blanks || (gap < 0 && this.#count % 2 === 1 && !anyLayout)) return;
    const skim = this.#skim;
    const rows =
      gap > 0
        ? gapRows(this.#gaps, this.#delimiter)
        : lightRows(this.#green, this.#offset, this.#t, this.#delimiter, false);
    const before = gap > 0 ? gap : this.#count - 2;
    skim.row = before;
    const leeway = { blanks, anyLayout, oneLine: this.#isCounting, watchThousands: !this.#clues.sawThousands };
    const lastLine = skimNumbers(skim, rows, leeway, cursor, previous);
    if (skim.row > before) this.#lastLine = lastLine;
    this.#count += skim.row - before;
  }

  #complete(): boolean {
    return this.#count > 0 && this.#count === 3 * this.#n + 1;
  }

  /** Grows the arrays by the lights actually read, within a factor of 16, rather than trusting the file's n. */
  #grow(): void {
    const capacity = Math.min(this.#n, Math.max(1024, 16 * this.#green.length));
    const larger = (values: Int32Array): Int32Array => {
      const copy = this.#memory.ints(capacity);
      copy.set(values);
      return copy;
    };
    this.#green = larger(this.#green);
    this.#offset = larger(this.#offset);
  }

  #within(token: Token, min: number, max: number): number {
    if (token.value >= min && token.value <= max) return token.value | 0;
    const found = `found ${excerpt(tokenText(token))}`;
    if (this.#count === 0 && token.value > max) {
      throw new InputError('too-large', `${found} for n, over the limit of ${grouped(max)} lights.`, token);
    }
    const advice = this.#clues.advice('range', this.#scanner.title);
    throw new InputError('out-of-range', `${found}, but expected ${this.expected()}.${advice}`, token);
  }

  #surplus(token: Token): InputError {
    const found = `found ${excerpt(tokenText(token))} after the ${this.#needed()}.`;
    return new InputError('too-many-numbers', found + this.#clues.advice('too-many', this.#scanner.title), token);
  }

  #noNumbers(): InputError {
    const { title } = this.#scanner;
    const wanted = 'A test starts with a line "n t".';
    if (!title) return new InputError('empty', `the file is empty. ${wanted}`, { line: 1, column: 1 });
    return new InputError('unexpected-text', `found ${excerpt(title.text)} and no line of numbers. ${wanted}`, title);
  }

  #unfinished(): InputError {
    const { title, cursor } = this.#scanner;
    const message = `the file ends after ${grouped(this.#count)} of the ${this.#needed()}; expected ${this.expected()}.`;
    const place = cursor.used
      ? { line: cursor.line, column: cursor.column + 1 }
      : { line: this.#lastLine + 1, column: 1 };
    return new InputError('too-few-numbers', message + this.#clues.advice('too-few', title), place);
  }

  #needed(): string {
    return `${grouped(3 * this.#n + 1)} numbers of a test with ${counted(this.#n, 'light')}`;
  }
}
