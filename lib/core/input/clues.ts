import { excerpt } from '../../base/quoting.ts';
import { COMMA, SPACE } from './blanks.ts';
import { MAX_SECONDS } from './limits.ts';
import type { Token } from './scanner.ts';

const CUT_OFF = 'The file may have been cut off, or n may be too large.';
const TEST_COUNT = 'The first line holds one number: if that is a count of tests, remove it and keep one test a file.';
const ONE_LINE = 'If line breaks were stripped, as curl -d does, send the file with curl --data-binary.';
const THOUSANDS = 'If the numbers have thousands separators, as in 1,000, remove them.';

export type Miscount = 'too-few' | 'too-many' | 'range';

/** Collects clues from the tokens, to suggest the likely cause when a count or a value is wrong. */
export class Clues {
  #firstLine = 0;
  #loneFirstNumber = false;
  #oneLine = false;
  #thousands = false;

  get sawThousands(): boolean {
    return this.#thousands;
  }

  /** The fast path may skip any token from the third on, but none that could be a clue. */
  note(token: Token, index: number): void {
    const { value, length, before, after } = token;
    if (index === 0) this.#firstLine = token.line;
    if (index === 1) {
      this.#loneFirstNumber = token.startsLine;
      this.#oneLine = token.line === this.#firstLine && after === SPACE && value > MAX_SECONDS;
      this.#thousands ||= value === 1 && after >= SPACE;
    }
    if (index === 2) this.#oneLine = token.line === this.#firstLine;
    if (length === 3 && !token.word && !token.startsLine) {
      this.#thousands ||= before === COMMA || before >= 0xa0 || value < 100;
    }
  }

  /** Sentences to end an error with, each after a space. */
  advice(fault: Miscount | 'slip', title?: { line: number; text: string }): string {
    const advice: string[] = [];
    if (this.#thousands && fault !== 'too-few') advice.push(THOUSANDS);
    else if (this.#loneFirstNumber) advice.push(TEST_COUNT);
    else if (this.#oneLine && fault !== 'too-many' && fault !== 'slip') advice.push(ONE_LINE);
    else if (fault === 'too-few') advice.push(CUT_OFF);
    else if (fault === 'too-many') advice.push('Check n, and that the file holds only one test and no answer.');
    if (title) advice.push(`Line ${title.line}, ${excerpt(title.text)}, was skipped as a title.`);
    return advice.map((sentence) => ` ${sentence}`).join('');
  }
}
