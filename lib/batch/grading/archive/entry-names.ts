import { isUtf8 } from 'node:buffer';
import { posix } from 'node:path';
import yauzl from 'yauzl';
import { anyOf } from '../../../base/patterns.ts';

const ROOT = /^(\/|[A-Za-z]:\/)+/;
const ASCII = /[ -~]/;
const SHIFT_JIS_MARKS = /\x81[\x40-\x45\x5b]/;
const SHIFT_JIS_KANA = /\x82[\x4f-\x58\x9f-\xf1]|\x83[\x40-\x96]/;
const SHIFT_JIS_KANJI = /[\x88-\x98][\x40-\xfc]/;

/** Byte patterns for names made of ASCII and each encoding's common characters. The first match wins. */
const LIKELY: [encoding: string, bytes: RegExp][] = [
  ['gbk', madeOf(/[\xb0-\xd7][\xa1-\xfe]/)],
  ['shift_jis', madeOf(SHIFT_JIS_MARKS, SHIFT_JIS_KANA, SHIFT_JIS_KANJI)],
  ['ibm866', madeOf(/[\x80-\xaf\xe0-\xf1]{2,}(?![A-Za-z])/)],
  ['big5', madeOf(/[\xa4-\xc6][\x40-\x7e\xa1-\xfe]/)],
];
const TWO_BYTE = ['shift_jis', 'gbk', 'big5'];

/**
 * Decodes a name that has no declared encoding. A legacy code page can only be guessed, and a wrong guess
 * only garbles letters. What matters is not to split a two-byte character whose second byte is a backslash.
 */
export function decodeName(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  const raw = bytes.toString('latin1');
  const mayHideBackslash = /[\x81-\xfe]\\/.test(raw);
  const accentedWord = /[A-Za-z][\x80-\xff]{1,2}[A-Za-z\\]|(^|[ -@])[\x80-\xff][a-z]{2}/.test(raw);
  const guesses = [
    ...LIKELY.filter(([, likely]) => likely.test(raw) && (mayHideBackslash || !accentedWord)).map(([name]) => name),
    ...(mayHideBackslash && !accentedWord ? TWO_BYTE : []),
  ];
  for (const encoding of guesses) {
    const name = new TextDecoder(encoding).decode(bytes);
    if (!name.includes('\ufffd')) return name;
  }
  return yauzl.getFileNameLowLevel(0, bytes, [], true); // code page 437, the zip format's default
}

/** An entry's path below the top of its archive, or undefined if it leaves it. As in tar, "/a" and "C:\a" are "a". */
export function pathInside(name: string): string | undefined {
  // The root goes first, or "/../x" would be normalized to "/x".
  const path = posix.normalize(name.replaceAll('\\', '/').replace(ROOT, './'));
  return ROOT.test(path) || /^\.\.(\/|$)/.test(path) || path.includes('\0') ? undefined : path;
}

/** Where a symbolic link leads, from the top of the archive. Only among absolute names can an absolute target be inside. */
export function linkTarget(name: string, target: string): string {
  if (target.startsWith('/')) return name.startsWith('/') ? target : '..';
  return posix.join(posix.dirname(name), target);
}

function madeOf(...characters: RegExp[]): RegExp {
  return new RegExp(`^(?:${anyOf([ASCII, ...characters]).source})+$`);
}
