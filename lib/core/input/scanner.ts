import { excerpt } from '../../base/quoting.ts';
import { blanksAllowedBy, COMMA, CR, type Cursor, LF, SEMICOLON, SPACE, skipBlanks } from './blanks.ts';
import { CodePoints } from './code-points.ts';
import { CONFLICT_ADVICE, marksConflict } from './conflicts.ts';
import { InputError, LFS_SIGNATURE, lfsPointer, type Place } from './errors.ts';
import type { Warnings } from './warnings.ts';
import { isTitle, readWord } from './words.ts';

/** A number as it stood in the file. The scanner reuses one object for all of them. */
export interface Token extends Place {
  value: number;
  /** In characters. */
  length: number;
  /** Its text, unless it is a short run of digits. */
  word: string;
  startsLine: boolean;
  /** The characters on either side; 0 at the ends of the file. */
  before: number;
  after: number;
}

/** Receives a scanner's tokens. */
export interface Consumer {
  number(token: Token): void;
  /** Names what should come next, for an error message. */
  expected(): string;
  /** Whether a blank line belongs here. */
  takesBlankLine?(): boolean;
  /** May take text in bulk from `at` in the current chunk, where a number begins. Returns where it stopped. */
  skim?(at: number, cursor: Cursor, previous: number): number;
}

const ZERO = 48;
const CTRL_Z = 26;
const BYTE_ORDER_MARK = 0xfeff;
const EXACT_DIGITS = 15;
const LONGEST_WORD = 64;
/** How many characters of a line are used to decide whether it is a title. */
const HEADING_LENGTH = 120;

export function tokenText({ value, length, word }: Token): string {
  return word || String(value).padStart(length, '0');
}

function isSpecialSpace(c: number): boolean {
  if (c < 0xa0) return c === 9 || c === 11 || c === 12;
  return c === 0xa0 || (c >= 0x2000 && c <= 0x200b) || c === 0x202f || c === 0x3000;
}

/** Splits UTF-8 into numbers and notes each deviation. All state is kept, so chunks may end anywhere. */
export class Scanner {
  readonly cursor: Cursor = { line: 1, column: 0, used: false, crlf: false };
  /** The first line that was passed over as a title. */
  title: (Place & { text: string }) | undefined;
  readonly #token: Token = { value: 0, length: 0, word: '', line: 1, column: 1, startsLine: true, before: 0, after: 0 };
  readonly #codePoints = new CodePoints((c) => this.#character(c));
  readonly #consumer: Consumer;
  readonly #warnings: Warnings;
  #section: 'top' | 'heading' | 'title' | 'numbers' | 'past-ctrl-z' = 'top';
  #heading: number[] = [];
  #previous = 0;

  constructor(consumer: Consumer, warnings: Warnings) {
    this.#consumer = consumer;
    this.#warnings = warnings;
  }

  write(bytes: Uint8Array): void {
    let at = 0;
    while (at < bytes.length) {
      const byte = bytes[at];
      if (byte >= 0x80 || this.#codePoints.pending) this.#codePoints.write(bytes[at++]);
      else if (this.#section === 'numbers' && byte >= ZERO && byte <= ZERO + 9) at = this.#digits(bytes, at);
      else {
        this.#character(bytes[at++]);
        at = this.#passOver(bytes, at);
      }
    }
  }

  end(): void {
    this.#codePoints.flush();
    if (this.#section === 'heading') this.#classifyHeading();
    this.#endWord(0);
  }

  /** Warns of an unfinished last line. Call it once the numbers are known to be complete. */
  checkLastLine(): void {
    const { used, line, column } = this.cursor;
    if (used) this.#warnings.add('no-final-newline', { line, column: column + 1 });
  }

  /** Skips bytes that only move the cursor: the rest of a title, or blanks that have already been warned about. */
  #passOver(bytes: Uint8Array, from: number): number {
    let at = from;
    if (this.#section === 'title') {
      while (at < bytes.length && bytes[at] >= SPACE && bytes[at] < 0x80) at++;
      this.cursor.column += at - from;
    } else if (this.#token.length === 0 && (this.#section === 'top' || this.#section === 'numbers')) {
      const blanks = blanksAllowedBy(this.#warnings);
      if (blanks) at = skipBlanks(bytes, from, blanks, this.cursor, this.#previous);
      if (at > from) this.#previous = bytes[at - 1];
    }
    return at;
  }

  /** Takes a run of digits, or as many clean lines as the consumer wants. */
  #digits(bytes: Uint8Array, from: number): number {
    const token = this.#token;
    if (token.length === 0 && this.#previous < 0x80) {
      const stopped = this.#consumer.skim?.(from, this.cursor, this.#previous) ?? from;
      if (stopped > from) {
        this.#previous = bytes[stopped - 1];
        return stopped;
      }
    }
    this.#character(bytes[from]);
    if (token.word) return from + 1;
    const end = Math.min(bytes.length, from + 1 + EXACT_DIGITS - token.length);
    let at = from + 1;
    let value = token.value;
    for (; at < end && bytes[at] >= ZERO && bytes[at] <= ZERO + 9; at++) value = value * 10 + bytes[at] - ZERO;
    token.value = value;
    token.length += at - from - 1;
    this.cursor.column += at - from - 1;
    return at;
  }

  #character(c: number): void {
    const endsLine = c === LF || c === CR;
    if (this.#section === 'heading') {
      if (c >= SPACE || isSpecialSpace(c)) {
        this.#heading.push(c);
        if (this.#heading.length === HEADING_LENGTH) this.#classifyHeading();
        return;
      }
      this.#classifyHeading();
    }
    if (this.#section === 'past-ctrl-z') {
      if (!endsLine && c !== CTRL_Z) throw this.#binary(CTRL_Z);
      return;
    }
    this.cursor.column++;
    if (endsLine) this.#lineBreak(c);
    else if (c < SPACE && !isSpecialSpace(c)) this.#control(c);
    else if (this.#section === 'title') return;
    else if (c === SPACE || c === COMMA || c === SEMICOLON || isSpecialSpace(c)) this.#separator(c);
    else if (c === BYTE_ORDER_MARK && this.#token.length === 0) this.#byteOrderMark();
    else if (this.#section === 'top') this.#beginHeading(c);
    else this.#extendWord(c);
    this.#previous = c;
  }

  #lineBreak(c: number): void {
    const { cursor } = this;
    cursor.crlf = c === LF && this.#previous === CR;
    if (!cursor.crlf) {
      this.#endWord(c);
      if (c === CR) this.#warnings.add('line-endings', cursor);
      if (!cursor.used) this.#blankLine();
      if (cursor.used && this.#previous === SPACE && this.#section === 'numbers') {
        this.#warnings.add('spacing', { line: cursor.line, column: cursor.column - 1 });
      }
      if (this.#section === 'title') this.#section = 'top';
      cursor.line++;
      cursor.used = false;
    }
    cursor.column = 0;
  }

  #blankLine(): void {
    const belongs = this.#consumer.takesBlankLine?.();
    if (!belongs) this.#warnings.add('blank-lines', this.cursor);
  }

  #separator(c: number): void {
    this.#endWord(c);
    if (c === COMMA || c === SEMICOLON) this.#warnings.add('separators', this.cursor);
    else if (c !== SPACE || this.#previous === SPACE || !this.cursor.used) this.#warnings.add('spacing', this.cursor);
  }

  #control(c: number): void {
    if (c !== CTRL_Z) throw this.#binary(c);
    this.#endWord(c);
    this.#warnings.add('ctrl-z', this.cursor);
    this.#section = 'past-ctrl-z';
  }

  #binary(c: number): InputError {
    const found = `found the control byte 0x${c.toString(16).padStart(2, '0')}`;
    return new InputError('binary', `${found}, so this is not a text file. Save the test as plain text.`, this.cursor);
  }

  #byteOrderMark(): void {
    this.#warnings.add('byte-order-mark', this.cursor);
    this.cursor.column--; // editors do not count it
  }

  #beginHeading(c: number): void {
    this.#section = 'heading';
    this.#heading = [c];
    this.cursor.column--; // counted again once the line is classified
  }

  #classifyHeading(): void {
    const { cursor } = this;
    const text = String.fromCodePoint(...this.#heading);
    if (text.startsWith(LFS_SIGNATURE)) throw lfsPointer();
    if (isTitle(text)) {
      const place = { line: cursor.line, column: cursor.column + 1 };
      this.#warnings.add('title', place);
      this.title ??= { ...place, text };
      this.#section = 'title';
      cursor.used = true;
      cursor.column += this.#heading.length;
    } else {
      this.#section = 'numbers';
      this.#previous = 0;
      for (const c of this.#heading) this.#character(c);
    }
  }

  #extendWord(c: number): void {
    const { cursor } = this;
    const token = this.#token;
    if (token.length === 0) {
      token.value = 0;
      token.line = cursor.line;
      token.column = cursor.column;
      token.startsLine = !cursor.used;
      token.before = this.#previous;
      cursor.used = true;
    }
    if (!token.word && c >= ZERO && c <= ZERO + 9 && token.length < EXACT_DIGITS) {
      token.value = token.value * 10 + c - ZERO;
    } else {
      token.word = (token.length > 0 ? tokenText(token) : '') + String.fromCodePoint(c);
    }
    token.length++;
    if (token.length > LONGEST_WORD) throw this.#unreadable('unexpected-text', 'It is too long to be a number.');
  }

  #endWord(after: number): void {
    const token = this.#token;
    if (token.length === 0) return;
    token.after = after;
    let plain = token.length === 1 || token.value >= POWERS_OF_TEN[token.length - 1];
    if (token.word) {
      const meaning = readWord(token.word);
      if ('advice' in meaning) throw this.#unreadable(meaning.code, meaning.advice);
      token.value = meaning.value;
      plain = /^[1-9]\d*$/.test(token.word);
    }
    this.#consumer.number(token);
    if (!plain) this.#warnings.add('number-format', token);
    token.length = 0;
    token.word = '';
  }

  #unreadable(code: string, advice: string): InputError {
    const { word } = this.#token;
    const remedy = marksConflict(word, this.title?.text) ? CONFLICT_ADVICE : advice;
    const message = `found ${excerpt(word)}, but expected ${this.#consumer.expected()}. ${remedy}`;
    return new InputError(code, message, this.#token);
  }
}

const POWERS_OF_TEN = Array.from({ length: EXACT_DIGITS }, (_, power) => 10 ** power);
