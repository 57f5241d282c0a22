import { grouped } from '../../../base/counts.ts';
import { type ErrorCode, InputError } from '../../../core/input/errors.ts';
import type { InputFile } from '../file.ts';
import type { Chunks } from '../inflate.ts';
import { isPartOfSplitZip, OPENED_ARCHIVES, SPLIT_ADVICE } from '../names/kinds.ts';

export const MAX_TESTS = 10_000;
/** Bounds the memory that names take, whatever the entries are. */
const MAX_ENTRIES = 100_000;
const MAX_UNPACKED_BYTES = 4 * 1024 ** 3;

/** An archive's bytes. `open` gives all of them, or those in [start, end). */
export interface ArchiveFile extends InputFile {
  open(range?: { start: number; end: number }): Chunks;
}

/** A file in an archive, with its name as stored. It is readable only until the next entry is requested. */
export interface Entry extends InputFile {
  /** For a link, its target's path from the top of the archive. */
  link?: string;
}

/** Thrown when the whole archive is unusable. It is not an InputError, so it is never recorded against one entry. */
export class ArchiveError extends Error {
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string) {
    super(message);
    this.code = code;
  }
}

export function splitArchive(): InputError {
  return new InputError('unsupported-archive', `This is one part of a split archive. ${SPLIT_ADVICE}`);
}

/** The error for an archive whose extension is unsupported. */
export function unopenedArchive(name: string): InputError {
  return isPartOfSplitZip(name) ? splitArchive() : unsupportedArchive();
}

/** `kind` is the format detected from the bytes, when the extension says otherwise. */
export function unsupportedArchive(kind?: string): InputError {
  const what = kind ? `Whatever its name says, this is ${kind} data, which` : 'This kind of archive';
  return new InputError('unsupported-archive', `${what} cannot be opened. Make it again as a ${OPENED_ARCHIVES}.`);
}

export function checkLimits({ tests = 0, entries = 0, bytes = 0 }): void {
  const refuse = (limit: string): never => {
    throw new ArchiveError('too-large', `The archive is over the limit of ${limit}. Split it into smaller ones.`);
  };
  if (tests > MAX_TESTS) refuse(`${grouped(MAX_TESTS)} tests`);
  if (entries > MAX_ENTRIES) refuse(`${grouped(MAX_ENTRIES)} entries`);
  if (bytes > MAX_UNPACKED_BYTES) refuse(`${MAX_UNPACKED_BYTES / 1024 ** 3} GiB unpacked`);
}
