import { excerpt } from '../../base/quoting.ts';
import { CONTAINER_ADVICE, type Container, isWrapper } from './containers.ts';
import { Utf8Source } from './encoding.ts';
import { InputError } from './errors.ts';
import { type Consumer, Scanner, type Token, tokenText } from './scanner.ts';
import { Warnings } from './warnings.ts';

/** An expected answer: its digits or, with a `problem`, the start of whatever the file holds. */
export interface ExpectedAnswer {
  text: string;
  problem?: string;
}

/** What can be learnt from the start of a file. */
export interface Glance {
  /** The file, taken as an expected answer. */
  expected: ExpectedAnswer;
  /** True of every valid test, and of most invalid ones. */
  startsLikeTest: boolean;
  /** How many numbers it starts with, up to ENOUGH_NUMBERS. */
  numbers: number;
  /** The first line of text above them. */
  titleLine?: number;
  /** The error code if the file could not be read: it is damaged, a broken link or the like. */
  unreadable?: string;
  container?: Container;
}

const SHOWN_BYTES = 40;
const ENOUGH_NUMBERS = 100;
const ENOUGH = Symbol('enough numbers');
/** Numbers that start below this line and have more text after them are an example in prose. */
const LAST_OPENING_LINE = 3;

/** Reads a file as tolerantly as a test, for just long enough to tell a test, one integer and anything else apart. */
export class Glancer implements Consumer {
  done = false;
  readonly #numbers: Pick<Token, 'value' | 'line'>[] = [];
  readonly #shown: number[] = [];
  readonly #scanner: Scanner;
  readonly #source: Utf8Source;
  #digits = '';
  #problem: string | undefined;
  #textFollows = false;
  #unreadable: string | undefined;

  constructor() {
    const warnings = new Warnings(false);
    this.#scanner = new Scanner(this, warnings);
    this.#source = new Utf8Source(warnings, (bytes) => {
      for (let i = 0; i < bytes.length && this.#shown.length < SHOWN_BYTES; i++) this.#shown.push(bytes[i]);
      this.#scanner.write(bytes);
    });
  }

  write(chunk: Uint8Array): void {
    this.#read(() => this.#source.write(chunk));
  }

  /** Records that the rest of the file cannot be read. */
  fail({ code, message }: InputError): void {
    if (this.done) return;
    this.#problem ??= message;
    if (code !== 'too-large') this.#unreadable = code; // the start of such a file has been read
    this.done = true;
  }

  end(): Glance {
    this.#read(() => {
      this.#source.end();
      this.#scanner.end();
    });
    const numbers = this.#numbers.length;
    const reason = this.#problem ?? (numbers === 0 && 'it holds no line with just a number.');
    const container = reason ? this.#source.container : undefined;
    const expected = reason
      ? {
          text: new TextDecoder().decode(Uint8Array.from(this.#shown)).trim(),
          problem: `The expected answer is not a single integer: ${isWrapper(container) ? CONTAINER_ADVICE[container] : reason}`,
        }
      : { text: this.#digits };
    const titleLine = this.#scanner.title?.line;
    const startsLikeTest = this.#startsLikeTest();
    return { expected, startsLikeTest, numbers, titleLine, unreadable: this.#unreadable, container };
  }

  number(token: Token): void {
    const text = tokenText(token);
    this.#numbers.push({ value: token.value, line: token.line });
    const count = this.#numbers.length;
    if (count === 1) this.#digits = text.replace(/^\+?0*(?=\d)|\.0*$/g, ''); // kept as text, which is exact at any size
    if (count === 2) {
      this.#problem = new InputError('too-many-numbers', `found a second number, ${excerpt(text)}.`, token).message;
    }
    if (count === ENOUGH_NUMBERS) throw ENOUGH;
  }

  expected(): string {
    return 'one integer';
  }

  #read(step: () => void): void {
    if (this.done) return;
    try {
      step();
    } catch (error) {
      this.done = true;
      if (error === ENOUGH) return;
      if (!(error instanceof InputError)) throw error;
      this.#problem ??= error.message;
      if (error.code === 'lfs-pointer') this.#unreadable = error.code;
      // "5 10.5" and "5 1O" are faulty lines of numbers. The scanner has already passed over lines of prose.
      const isTypo =
        error.code === 'not-an-integer' || (this.#numbers.length === 1 && error.line === this.#numbers[0].line);
      if (isTypo && error.code !== 'binary') this.#numbers.push({ value: Number.NaN, line: error.line ?? 0 });
      this.#textFollows = error.code !== 'not-an-integer';
    }
  }

  #startsLikeTest(): boolean {
    const [n, t, green, offset] = this.#numbers;
    if (!t || (this.#textFollows && n.line > LAST_OPENING_LINE)) return false;
    // A line "n t", perhaps below a count of tests; or one number to a line, with a first light that fits the cycle.
    if (n.line === t.line || t.line === green?.line) return true;
    return offset !== undefined && green.value > 0 && Math.max(green.value, offset.value) < t.value;
  }
}
