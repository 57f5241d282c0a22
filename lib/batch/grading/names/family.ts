/**
 * A test and its expected answer have the same path, except for extensions and for words that mean "input" or "output".
 * Paths that match in that way form a family, and a file's grade depends only on its family.
 */
import { groupBy } from '../../../base/lists.ts';
import { fold } from './letter-case.ts';
import { memoizeByName } from './memoize.ts';

export const INPUT_WORDS = ['in', 'inp', 'input', 'inputs'];
const OUTPUT_WORDS = ['out', 'ou', 'output', 'outputs', 'ans', 'answer', 'answers', 'expect', 'expected'];
export const TEST_ENDINGS = [...INPUT_WORDS, 'dat', 'tst', 'txt'];
export const ANSWER_ENDINGS = [...OUTPUT_WORDS, 'a', 'sol', 'ok', 'cor'];
const ENDINGS = [...TEST_ENDINGS, ...ANSWER_ENDINGS];

const WHOLE_WORD = `(?<![^/._ \\d-])(?:${[...INPUT_WORDS, ...OUTPUT_WORDS].join('|')})(?![^/._ \\d-])`;
/** Two more forms count at the start of a file's name, though not whole words: inputA.txt, and I.1 with O.1. */
const FIRST_WORD = '(?<![^/])(?:(?:in|out)put(?=[^/]*$)|[io](?=\\.\\d+$))';
const WORD = new RegExp(`(${WHOLE_WORD}|${FIRST_WORD})`, 'i');

/** "Round/Test_in/A1.in.gz" has the base "Round/", the word "in" between "Test_" and "/A1", and the ending "in". */
interface Parts {
  /** The folders above the first word. Only here does letter case matter, since it can tell two batches apart. */
  base: string;
  /** The text before, between and after the words. */
  texts: string[];
  /** In lower case, as the endings are. */
  words: string[];
  /** `words` in their original letter case. */
  originalWords: string[];
  /** How many of the words are in folders' names. */
  inFolders: number;
  endings: string[];
}

export const partsOf: (name: string) => Readonly<Parts> = memoizeByName(parseName);

function parseName(name: string): Parts {
  const dotted = withoutGzip(name).split('.');
  const endings: string[] = [];
  while (dotted.length > 1 && ENDINGS.includes(dotted[dotted.length - 1].toLowerCase())) {
    endings.push(dotted[dotted.length - 1].toLowerCase());
    dotted.pop();
  }
  const pieces = dotted.join('.').split(WORD);
  const texts = pieces.filter((_, i) => i % 2 === 0);
  const originalWords = pieces.filter((_, i) => i % 2 === 1);
  const base = folderOf(texts[0]);
  texts[0] = texts[0].slice(base.length);
  const lastSlash = texts.findLastIndex((text) => text.includes('/'));
  return {
    base,
    texts,
    words: originalWords.map(fold),
    originalWords,
    inFolders: Math.max(0, lastSlash),
    endings: endings.reverse(),
  };
}

/** A key shared by every path of a family. */
export function familyOf(name: string): string {
  const { base, texts } = partsOf(name);
  return JSON.stringify([base, ...texts.map(fold)]);
}

/** Like `familyOf`, but ignores Unicode normalization: "é" may be one code point, or two. */
export function composedFamilyOf(name: string): string {
  return familyOf(name.normalize());
}

export function families(names: Iterable<string>): string[][] {
  return [...groupBy(names, familyOf).values()];
}

/** Every path of a family is `base`, one of each of the `choices`, then any number of `endings`, in any letter case. */
export interface Shape {
  base: string;
  choices: string[][];
  endings: string[];
}

export function shapeOf(name: string): Shape {
  const { base, texts } = partsOf(name);
  const words = (after: string): string[] => [
    ...INPUT_WORDS,
    ...OUTPUT_WORDS,
    ...(/^\.\d+$/.test(after) ? ['i', 'o'] : []),
  ];
  const choices = texts.flatMap((text, i) => (i === 0 ? [[text]] : [words(text), [text]]));
  return { base, choices, endings: [...ENDINGS, 'gz'].map((ending) => `.${ending}`) };
}

export function isInputWord(word: string): boolean {
  return word === 'i' || INPUT_WORDS.includes(word);
}

export function isOutputWord(word: string): boolean {
  return word === 'o' || OUTPUT_WORDS.includes(word);
}

/** The text with its last input word turned into the output word, if it has one. */
export function swapLastWord(text: string): string | undefined {
  const pieces = text.split(WORD);
  const at = pieces.findLastIndex((piece, i) => i % 2 === 1 && isInputWord(fold(piece)));
  return at < 0 ? undefined : pieces.with(at, fold(pieces[at]).replace(/^inp$|^in|^i$/, 'out')).join('');
}

export function withoutGzip(name: string): string {
  return name.replace(/\.gz$/i, '');
}

/** With its final slash. */
export function folderOf(name: string): string {
  return name.slice(0, name.lastIndexOf('/') + 1);
}

/** "a/b/1.in" has "a/" and "a/b/". */
export function foldersAbove(name: string): string[] {
  return [...name.matchAll(/\//g)].map(({ index }) => name.slice(0, index + 1));
}

export function fileOf(name: string): string {
  return name.slice(name.lastIndexOf('/') + 1);
}
