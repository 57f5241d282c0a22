import { isUtf8 } from 'node:buffer';
import { type PathLike, readFileSync } from 'node:fs';
import { anyOf } from '../../../base/patterns.ts';
import { unlessThrown } from '../../../base/thrown.ts';

const LINE_COMMENT = /\/\/.*/;
const BLOCK_COMMENT = /\/\*[\s\S]*?\*\//;
const STRING = /"(?:\\.|[^"\\\n])*"/;
const CHARACTER = /'(?:\\.[\da-f]*|[^'\\\n])'/;
const NOT_CODE = anyOf([LINE_COMMENT, BLOCK_COMMENT, STRING, CHARACTER], 'g');

export interface SourceText {
  bytes: Buffer;
  /** Without a byte-order mark, which some compilers refuse, as all do UTF-16. */
  text: string;
  /** If false, `text` was decoded as Latin-1. */
  isUnicode: boolean;
}

export function readSource(path: PathLike): SourceText {
  const bytes = readFileSync(path);
  const utf16 = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)];
  const isUnicode = utf16 !== undefined || isUtf8(bytes);
  return { bytes, isUnicode, text: isUnicode ? new TextDecoder(utf16).decode(bytes) : bytes.toString('latin1') };
}

/** Source in a language like C, without its comments and strings. */
export function codeOf(text: string): string {
  return text.replace(NOT_CODE, ' ');
}

/** A file's text as UTF-8, or "" if there is no such file or it cannot be read. */
export function textIfReadable(path?: PathLike): string {
  return (path && unlessThrown(() => readFileSync(path, 'utf8'))) ?? '';
}
