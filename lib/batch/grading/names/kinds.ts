import { anyOf } from '../../../base/patterns.ts';
import {
  ANSWER_ENDINGS,
  fileOf,
  INPUT_WORDS,
  isInputWord,
  isOutputWord,
  partsOf,
  TEST_ENDINGS,
  withoutGzip,
} from './family.ts';
import { memoizeByName } from './memoize.ts';

/** A file's kind, by its path. A 'maybe-test' is decided by content, and an 'answer' counts only if it has a test. */
type Kind = 'test' | 'maybe-test' | 'answer' | 'archive' | 'unopened-archive' | 'ignored' | 'other';

export const OPENED_ARCHIVES = '.zip, .tar, .tar.gz or .tgz';
export const SPLIT_ADVICE =
  'Join a.z01, a.z02 and a.zip with "zip -s 0 a.zip --out whole.zip", or a.zip.001 and the rest with "cat a.zip.0* > whole.zip".';

/** ".git/12" and "a/._1.in", but not "a/./1.in" or "a/../1.in". */
const HIDDEN = /(^|\/)(\.(?!\.?\/)|__macosx\/)/;
/** "a/", which S3's console makes, and "a_$folder$", which Hadoop does. */
const FOLDER_MARKER = /(\/|_\$folder\$)$/;
/** "files/tests/01", which Polygon keeps for its checker. */
const CHECKER_TEST = /(^|\/)files\/tests\//;
/** "statements/english/example.01.a", also Polygon's. */
const STATEMENT_EXAMPLE = /(^|\/)statement(s|-sections)\/[^/]+\/example\.\d+(\.a)?$/;
/** "1.in.filepart", which WinSCP is still writing, and the like from browsers, sync clients and "hadoop fs -put". */
const UNFINISHED = /\.(filepart|part|partial|crdownload|tmp|_copying_)$/;
const IGNORED = anyOf([HIDDEN, FOLDER_MARKER, UNFINISHED, CHECKER_TEST, STATEMENT_EXAMPLE], 'i');

const ARCHIVE = /\.(zip|tar|tar\.gz|tgz)$/i;
/** "a.7z" and "a.tar.xz". */
const FOREIGN_ARCHIVE = /\.(7z|rar|t?xz|t?bz2|tbz|t?zst|t?lz|lz4|lzma|tar\.z|cab|zipx)$/;
/** "a.zip.gz" and "a.7z.001". */
const WRAPPED_OR_SPLIT = /\.(zip|tgz|7z|rar)\.(gz|\d+)$/;
/** "a.z01" and "a.zip.001", but not the test "road.in.z01" or its answer. */
const SPLIT_ZIP = /(?<!\.(in|inp|input|out|output|ans))\.z\d\d$|\.zip\.\d+$/i;
const UNOPENED = anyOf([FOREIGN_ARCHIVE, WRAPPED_OR_SPLIT, SPLIT_ZIP], 'i');
/** Documents and programs that are zips inside. */
const ZIP_BASED = /\.((doc|xls|ppt)[xm]|od[tspg]|pages|numbers|key|epub|[jw]ar|apk|whl|npz)$/i;

const INPUT_WORD = `(${INPUT_WORDS.join('|')})`;
/** "road.in.1a" and "road.in1". */
const WORD_AFTER_DOT = new RegExp(`\\.${INPUT_WORD}(\\.|\\d)`);
/** "input.1" and "I.1", but not "input.cpp". */
const WORD_BEFORE_NUMBER = new RegExp(`^${INPUT_WORD}\\.\\d|^i\\.\\d+$`);
const WORD_AS_EXTENSION = anyOf([WORD_AFTER_DOT, WORD_BEFORE_NUMBER], 'i');

/** "out/a.txt". */
const ATCODER_ANSWER = /(^|\/)out\/[^/]*\.txt$/;
/** "output01.txt", but not "in/output01.txt". */
const HACKERRANK_ANSWER = /(?<!(^|\/)in\/)(?<![^/])output[^/]*\.txt$/;
/** These are never tests, whatever they hold. */
const ANSWER_TEXT = anyOf([ATCODER_ANSWER, HACKERRANK_ANSWER], 'i');

export const kindOf: (name: string) => Kind = memoizeByName(classify);

function classify(name: string): Kind {
  if (IGNORED.test(name)) return 'ignored';
  if (ARCHIVE.test(name)) return 'archive';
  if (UNOPENED.test(name)) return 'unopened-archive';
  const { words, endings } = partsOf(name);
  const ending = endings.at(-1) ?? '';
  const file = fileOf(withoutGzip(name));
  if (ending === 'in') return 'test';
  if (ANSWER_ENDINGS.includes(ending) || ANSWER_TEXT.test(withoutGzip(name))) return 'answer';
  const withoutExtension = /^\d+$/.test(file) || (!file.includes('.') && words.some(isInputWord));
  if (TEST_ENDINGS.includes(ending) || WORD_AS_EXTENSION.test(file) || withoutExtension) return 'maybe-test';
  return isNamedAsAnswer(name) ? 'answer' : 'other';
}

export function mayBeTest(name: string): boolean {
  return ['test', 'maybe-test'].includes(kindOf(name));
}

/** Whether it could be a test or an expected answer, and so can change how its family is graded. */
export function mayPair(name: string): boolean {
  return ['test', 'maybe-test', 'answer'].includes(kindOf(name));
}

export function isArchive(name: string): boolean {
  return (ARCHIVE.test(name) || UNOPENED.test(name)) && !IGNORED.test(name);
}

/** The "round.zip/" of "round.zip/1.in". */
export function archiveAround(name: string): string | undefined {
  return /^.*?\.(zip|tar|tar\.gz|tgz)\//is.exec(name)?.[0];
}

/** Whether it could get a result of its own: a test does, and so does an archive. */
export function mayHaveResult(name: string): boolean {
  return isArchive(name) || mayBeTest(name);
}

export function isZipBased(name: string): boolean {
  return ZIP_BASED.test(name);
}

export function isPartOfSplitZip(name: string): boolean {
  return SPLIT_ZIP.test(name);
}

/** A test can have such a name too: "ans1.txt" and "time-out.txt" are told apart by their content. */
export function isNamedAsAnswer(name: string): boolean {
  const { words, endings } = partsOf(name);
  return [...words, ...endings].some(isOutputWord) || ANSWER_ENDINGS.includes(endings.at(-1) ?? '');
}

/** A Kattis package keeps files here to show that its validators refuse them. */
export function isBadOnPurpose(name: string): boolean {
  return /(^|\/)data\/invalid_(input|answer|output)\//i.test(name);
}
