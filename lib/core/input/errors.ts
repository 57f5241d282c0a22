import type { Deviation } from './deviations.ts';
import { MAX_TEST_BYTES, MiB } from './limits.ts';

/** The start of a Git LFS pointer file. */
export const LFS_SIGNATURE = 'version https://git-lfs';
export const LFS_ADVICE =
  'The file is a Git LFS pointer, which only stands for the real file. Run "git lfs pull" in its repository.';

/** A place in a test. Both count from 1, and columns count characters. */
export interface Place {
  line: number;
  column: number;
}

/** The codes of what the reader finds wrong with one test's text. The endpoint's OpenAPI document lists them. */
export const READER_CODES = [
  'empty',
  'too-few-numbers',
  'too-many-numbers',
  'out-of-range',
  'not-an-integer',
  'unexpected-text',
  'binary',
  'lfs-pointer',
  'too-large',
] as const;

/** docs/tests.md and docs/batches.md say what each means. Under `strict`, a warning's code is one too. */
export type ErrorCode =
  | Deviation
  | (typeof READER_CODES)[number]
  | 'damaged'
  | 'unsupported-archive'
  | 'encrypted'
  | 'no-tests'
  | 'unsupported-compression'
  | 'unsafe-name'
  | 'repeated-name'
  | 'broken-link'
  | 'name-too-long'
  | 'unreadable';

/** Editors still autocomplete the known codes, and any other string, such as a later release's code, still compiles. */
type AnyCode = ErrorCode | (string & {});

/** An InputError as it is stored and sent. */
export interface Fault {
  code: AnyCode;
  message: string;
  line: number | null;
  column: number | null;
}

/**
 * Thrown when the input itself is at fault, so trying again cannot help.
 * @example
 * try {
 *   solve('2 7\n9 1\n3 3\n1\n');
 * } catch (error) {
 *   if (!(error instanceof InputError)) throw error;
 *   console.log(error.code, error.line); // out-of-range 2
 * }
 */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly code: AnyCode;
  /** Null when the fault is the whole file's, such as its size or its checksum. */
  readonly line: number | null;
  readonly column: number | null;

  constructor(code: AnyCode, message: string, place?: Place) {
    super(place ? `Line ${place.line}, column ${place.column}: ${message}` : message);
    this.code = code;
    this.line = place?.line ?? null;
    this.column = place?.column ?? null;
  }

  toJSON(): Fault {
    return { code: this.code, message: this.message, line: this.line, column: this.column };
  }
}

export function tooLarge(): InputError {
  return new InputError(
    'too-large',
    `The file is over the limit of ${MAX_TEST_BYTES / MiB} MiB for one test, after decompression.`,
  );
}

export function lfsPointer(): InputError {
  return new InputError('lfs-pointer', LFS_ADVICE);
}

export function brokenLink(): InputError {
  return new InputError('broken-link', 'This is a link, and it leads to no file in the batch.');
}
