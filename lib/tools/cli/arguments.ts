/** Parsers for flag values, and the help text that commands share. */
import { InvalidArgumentError } from 'commander';
import { ANSWER_ENDINGS } from '../../batch/grading/names/family.ts';

export const STRICT_HELP = 'also fail on any warning, such as a missing answer or a departure from the contest format';

export function examples(...lines: string[]): string {
  return `\nExample${lines.length > 1 ? 's' : ''}:\n${lines.map((line) => `  late-for-work ${line}`).join('\n')}`;
}

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

export function seconds(text: string): number {
  const value = Number(/^(\d*\.?\d+)s?$/.exec(text)?.[1]);
  if (value > 0 && value <= 86_400) return value;
  throw new InvalidArgumentError('Give a number of seconds, above 0 and at most 86400.');
}

export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

/** An unset variable in a script gives an empty path, which would mean the current folder. */
export function destination(text: string): string {
  if (text.trim() !== '') return text;
  throw new InvalidArgumentError('Give a path. For the current folder, that is ".".');
}

export function command(text: string): string {
  if (text.trim() !== '') return text;
  throw new InvalidArgumentError('Give a command, such as ./solution.');
}

/** A path such as /dev/stdout, which has no extension to go by. */
const STREAM = /^\/dev\/(stdout|stderr|fd\/\d+)$/;

export function reportFile(text: string): string {
  if (/\.(html?|csv)$/i.test(text) || STREAM.test(text)) return text;
  throw new InvalidArgumentError('Its name must end in .html or .csv.');
}

export function pageFile(text: string): string {
  if (/\.html?$/i.test(text) || STREAM.test(text)) return text;
  throw new InvalidArgumentError('Its name must end in .html.');
}

/** For `--ext`. Takes "out" or ".out", and returns ".out". */
export function answerEnding(text: string): string {
  const ending = text.replace(/^\./, '');
  if (ANSWER_ENDINGS.includes(ending.toLowerCase())) return `.${ending}`;
  throw new InvalidArgumentError(`Give an ending that pairs with a test: .${ANSWER_ENDINGS.join(', .')}.`);
}

export function url(text: string): string {
  if (/^https?:\/\//i.test(text) && URL.canParse(text)) return text;
  throw new InvalidArgumentError('Give a URL such as http://127.0.0.1:4566.');
}
