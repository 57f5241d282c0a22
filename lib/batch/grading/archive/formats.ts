import { buffer } from 'node:stream/consumers';
import { excerpt } from '../../../base/quoting.ts';
import { errorOf } from '../../../base/thrown.ts';
import { CONTAINER_ADVICE, containerOf, HEAD_BYTES, isWrapper } from '../../../core/input/containers.ts';
import { InputError, LFS_SIGNATURE, lfsPointer } from '../../../core/input/errors.ts';
import { ArchiveError, type ArchiveFile, type Entry, splitArchive, unsupportedArchive } from './entry.ts';
import { tarEntries } from './tar.ts';
import { zipEntries } from './zip.ts';

export type Format = 'zip' | 'tar';

export function formatByName({ name }: ArchiveFile): Format {
  return /\.zip$/i.test(name) ? 'zip' : 'tar';
}

/** Detects the format from the first bytes. Returns an error if it is unsupported, and undefined if it is unknown. */
export async function formatByBytes(file: ArchiveFile): Promise<Format | InputError | undefined> {
  if (file.size === 0) return undefined;
  const head = await buffer(file.open({ start: 0, end: Math.min(file.size, HEAD_BYTES) }));
  if (head.toString('latin1').startsWith(LFS_SIGNATURE)) return lfsPointer();
  const container = containerOf(head);
  if (container === undefined || container === 'zip') return container;
  if (container === 'tar' || container === 'gzip') return 'tar';
  if (isWrapper(container)) return new InputError('damaged', CONTAINER_ADVICE[container]);
  return container === 'split zip' ? splitArchive() : unsupportedArchive(container);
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
