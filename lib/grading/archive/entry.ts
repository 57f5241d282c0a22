import { type ErrorCode, InputError } from '../../input/errors.ts';
import { grouped } from '../../text/counts.ts';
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

/** A file in an archive, named as the archive spells it. It can be read until the next is asked for. */
export interface Entry extends InputFile {
  /** For a link, its target's path from the top of the archive. */
  link?: string;
}

/** Thrown for a fault of the whole archive. It is no InputError, so that no single entry takes the blame. */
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

/** For a file whose name rules it out. */
export function unopenedArchive(name: string): InputError {
  return isPartOfSplitZip(name) ? splitArchive() : unsupportedArchive();
}

/** `kind` is what its bytes show it to be, where its name says otherwise. */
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
