import { buffer } from 'node:stream/consumers';
import { excerpt } from '../../../base/quoting.ts';
import { errorOf } from '../../../base/thrown.ts';
import { InputError, LFS_SIGNATURE, lfsPointer } from '../../../core/input/errors.ts';
import { ArchiveError, type ArchiveFile, type Entry, splitArchive, unsupportedArchive } from './entry.ts';
import { tarEntries } from './tar.ts';
import { zipEntries } from './zip.ts';

export type Format = 'zip' | 'tar';

/** The magic bytes of unsupported archive formats. */
const FOREIGN = { '7z': '7z\xbc\xaf', RAR: 'Rar!\x1a', XZ: '\xfd7zXZ', BZip2: 'BZh', Zstandard: '\x28\xb5\x2f\xfd' };
const GZIP = '\x1f\x8b';
const ZIP = 'PK\x03\x04';
const FIRST_OF_SPLIT_ZIP = 'PK\x07\x08';
const TAR = { signature: 'ustar', at: 257 };

export function formatByName({ name }: ArchiveFile): Format {
  return /\.zip$/i.test(name) ? 'zip' : 'tar';
}

/** Detects the format from the first bytes. Returns an error if it is unsupported, and undefined if it is unknown. */
export async function formatByBytes(file: ArchiveFile): Promise<Format | InputError | undefined> {
  if (file.size === 0) return undefined;
  const end = Math.min(file.size, TAR.at + TAR.signature.length);
  const start = (await buffer(file.open({ start: 0, end }))).toString('latin1');
  if (start.startsWith(GZIP) || start.startsWith(TAR.signature, TAR.at)) return 'tar';
  if (start.startsWith(FIRST_OF_SPLIT_ZIP)) return splitArchive();
  if (start.startsWith(ZIP)) return 'zip';
  if (start.startsWith(LFS_SIGNATURE)) return lfsPointer();
  const foreign = Object.entries(FOREIGN).find(([, signature]) => start.startsWith(signature));
  return foreign && unsupportedArchive(foreign[0]);
}

export async function* entriesOfArchive(file: ArchiveFile, format: Format): AsyncGenerator<Entry> {
  try {
    yield* format === 'zip' ? zipEntries(file) : tarEntries(file);
  } catch (error) {
    throw toArchiveError(error);
  }
}

export function toArchiveError(error: unknown): ArchiveError {
  if (error instanceof ArchiveError) return error;
  // The last part of a split zip has the directory, which says how many parts there are.
  if (/multi-disk/.test(errorOf(error).message)) return new ArchiveError('unsupported-archive', splitArchive().message);
  const reason = error instanceof InputError ? 'its compressed data is wrong' : errorOf(error).message;
  const message = `The archive is damaged, cut off, or no archive at all: ${excerpt(reason, 120)}. Make it again.`;
  return new ArchiveError('damaged', message);
}
