import { fileOf, folderOf, INPUT_WORDS, partsOf, swapLastWord, withoutGzip } from './family.ts';
import { mayBeTest } from './kinds.ts';
import { byKey } from './letter-case.ts';

/** As in "1.in.tst", where the input word is the extension that counts. */
const AFTER_INPUT_WORD = `(^|[/.])(${INPUT_WORDS.join('|')})([.\\d][^/]*)?`;

/**
 * Each judge's naming convention for answers. `written` is the name that we write: it is part of an output key, and
 * must never change. `usual` ranks the names when a test has several expected answers.
 */
const CONVENTIONS: { test: RegExp; written: string; usual?: string[] }[] = [
  { test: /\.in$/i, written: '.ans', usual: ['.ans', '.out'] },
  { test: /(?<![^/])\d+$/, written: '$&.a' },
  { test: /(?<![^/])in\/([^/]*)\.txt$/i, written: 'out/$1.txt' },
  {
    test: /(?<![^/])input\/input([^/]*)\.txt$/i,
    written: 'output/output$1.txt',
    usual: ['output/output$1.txt', 'input/output$1.txt'],
  },
  { test: /(?<![^/])input([^/]*)\.txt$/i, written: 'output$1.txt' },
  { test: /(?<![^/])i\.(\d+)$/i, written: 'O.$1' },
  { test: /\.txt$/i, written: '.txt.ans', usual: ['.ans', '.out', '.txt.ans'] },
  { test: /\.dat$/i, written: '.ans' },
  { test: new RegExp(`(?<!${AFTER_INPUT_WORD})\\.tst$`, 'i'), written: '.ans' },
];
const INPUT_FOLDER = new RegExp(`(?<![^/])(${INPUT_WORDS.join('|')})/$`, 'i');

/** The name that a test's answer is written under. Pairing also accepts it as the test's expected answer. */
export function answerNameOf(test: string): string {
  const name = withoutGzip(test);
  if (!mayBeTest(test)) return `${name}.ans`; // a file given by itself
  const convention = CONVENTIONS.find((each) => each.test.test(name));
  if (convention) return name.replace(convention.test, convention.written);
  const folder = folderOf(name);
  const file = swapLastWord(fileOf(name));
  if (file === undefined) return swapLastWord(name) as string;
  return (INPUT_FOLDER.test(folder) && !file.includes('.') ? swapLastWord(folder) : folder) + file;
}

/**
 * An answer name with another ending, such as ".out", which still pairs with its test. The ending replaces the last one
 * of "1.ans", "01.a" or "out/a.txt", and is added to "road.out.1a". Two answer names can give the same name.
 */
export function withEnding(answerName: string, ending?: string): string {
  if (ending === undefined) return answerName;
  const hasEnding = partsOf(answerName).endings.length > 0;
  return (hasEnding ? answerName.slice(0, answerName.lastIndexOf('.')) : answerName) + ending;
}

export function usualAnswersOf(test: string): string[] {
  const name = withoutGzip(test);
  const convention = CONVENTIONS.find((each) => each.test.test(name));
  return convention?.usual?.map((usual) => name.replace(convention.test, usual)) ?? [answerNameOf(test)];
}

/** Orders tests that share an answer name. The first owns the file, and "1.dat" and "1.tst" sort after "1.in". */
export function byClaim(a: string, b: string): number {
  const yields = (name: string): number => Number(/\.(dat|tst)$/i.test(withoutGzip(name)));
  return yields(a) - yields(b) || byKey(a, b);
}
