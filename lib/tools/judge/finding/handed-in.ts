/** The files of a class, with its archives opened. */
import { lstatSync, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { excerpt } from '../../../base/quoting.ts';
import { ArchiveError, checkLimits, type Entry, unopenedArchive } from '../../../batch/grading/archive/entry.ts';
import { pathInside } from '../../../batch/grading/archive/entry-names.ts';
import {
  entriesOfArchive,
  formatByBytes,
  formatByName,
  toArchiveError,
} from '../../../batch/grading/archive/formats.ts';
import { fileOf, foldersAbove } from '../../../batch/grading/names/family.ts';
import { isArchive, kindOf } from '../../../batch/grading/names/kinds.ts';
import { InputError } from '../../../core/input/errors.ts';
import { MiB } from '../../../core/input/limits.ts';
import { fileAt, filesAndEmptyFolders } from '../../disk/files.ts';
import { leaves } from '../../disk/paths.ts';
import { type TemporaryFolder, TemporaryFolderError } from '../running/temporary-folder.ts';
import { clutterAmong, isClutterByName } from './clutter.ts';
import { isSourceOrHeader } from './file-kinds.ts';
import { type SourceFile, sourceFile } from './programs.ts';

export interface HandedFile {
  /** With slashes. An empty folder's ends in one, and an archive counts as a folder. */
  name: string;
  /** Where its content is. There is none for data that is too large, or that is a link to somewhere else. */
  path?: string | Buffer;
  size?: number;
  /** Why it could not be examined. */
  fault?: string;
}

/** What has been unpacked so far. A student's archives share the limits that a batch has. */
interface Unpacked {
  entries: number;
  bytes: number;
}

const LARGEST_SOURCE = 4 * MiB;
/** Each run gets a copy of a student's data. */
export const MOST_DATA_BYTES = 8 * MiB;
export const GRADESCOPE_METADATA = 'submission_metadata.yml';
const LONGEST_NAME = 255;
const DEEPEST_ARCHIVE = 4;

/**
 * Every file in a folder or an archive, without clutter, and with nested archives unpacked. Skips the paths in
 * `besides`.
 * @throws if `path` cannot be read.
 */
export async function filesOfClass(path: string, besides: string[], folder: TemporaryFolder): Promise<HandedFile[]> {
  if (statSync(path).isDirectory()) return opened(filesOfFolder(path, besides), folder);
  if (!isArchive(basename(path))) throw new Error(`--class takes a folder or an archive, and "${path}" is neither.`);
  const files = await unpackArchive({ name: path, path }, folder, { entries: 0, bytes: 0 }).catch((error) => {
    throw new Error(`"${path}" cannot be read. ${faultOf(error)}`);
  });
  return opened(files, folder);
}

function filesOfFolder(top: string, besides: string[]): HandedFile[] {
  const within = besides.filter((other) => !leaves(top, other) && leaves(other, top));
  const inside = within.filter((other) => !within.includes(dirname(other)));
  return [...filesAndEmptyFolders(Buffer.from(top))].flatMap(({ name, path, size, fault }): HandedFile | [] => {
    if (inside.some((other) => !leaves(other, String(path)))) return [];
    if (fault) return { name, fault: 'It cannot be read.' };
    // A link among a student's data could lead to anything of the user's.
    const isLinkedData = !isSourceOrHeader(name) && lstatSync(path).isSymbolicLink() && !isArchive(name);
    return isLinkedData ? { name } : { name, path, size, fault: sizeFault(name, size) };
  });
}

/** Reads the source files and headers, and also returns the files that could not be read. */
export function sourcesAmong(files: HandedFile[]): { sources: SourceFile[]; unseen: HandedFile[] } {
  const sources: SourceFile[] = [];
  const unseen = files.filter(({ fault }) => fault);
  for (const { name, path, fault } of files) {
    if (!isSourceOrHeader(name) || path === undefined || fault) continue;
    try {
      sources.push(sourceFile(name, path));
    } catch {
      unseen.push({ name, fault: 'It cannot be read.' });
    }
  }
  return { sources, unseen };
}

async function opened(
  files: HandedFile[],
  folder: TemporaryFolder,
  depth = 0,
  above?: Unpacked,
): Promise<HandedFile[]> {
  const isClutter = clutterAmong(files.map(({ name }) => name));
  const parts: HandedFile[][] = [];
  for (const file of files) {
    const { name, path, fault } = file;
    if (isClutter(name)) {
      // Whoever handed in only clutter must still get a row.
      const home = foldersAbove(name).findLast((each) => !isClutter(each));
      if (home !== undefined) parts.push([{ name: home }]);
    } else if (!isArchive(name) || path === undefined || fault) {
      parts.push([file]);
    } else if (depth === DEEPEST_ARCHIVE) {
      parts.push([{ name, fault: `It is inside ${DEEPEST_ARCHIVE} other archives.` }]);
    } else {
      // A top-level archive may hold the whole class, so each archive directly inside it gets its own limits too.
      const unpacked = depth > 1 && above ? above : { entries: 0, bytes: 0 };
      try {
        const inside = await unpackArchive({ name, path }, folder, unpacked);
        const below = inside.map((each) => ({ ...each, name: `${name}/${each.name}` }));
        parts.push([{ name: `${name}/` }], await opened(below, folder, depth + 1, unpacked));
      } catch (error) {
        parts.push([{ name, fault: faultOf(error) }]);
      }
    }
  }
  return parts.flat();
}

/** Each entry goes to a path that we generate, so no name or link in an archive controls where files are written. */
async function unpackArchive(
  { name, path }: { name: string; path: string | Buffer },
  folder: TemporaryFolder,
  unpacked: Unpacked,
): Promise<HandedFile[]> {
  const archive = fileAt(path, name);
  const format =
    (await formatByBytes(archive)) ??
    (kindOf(name) === 'unopened-archive' ? unopenedArchive(name) : formatByName(archive));
  if (format instanceof InputError) throw format;
  const files = new Map<string, HandedFile>();
  for await (const entry of entriesOfArchive(archive, format)) {
    unpacked.entries++;
    unpacked.bytes += entry.size;
    checkLimits(unpacked);
    const inside = pathInside(entry.name);
    if (inside === undefined) {
      throw new ArchiveError('unsafe-name', `Its entry ${excerpt(entry.name, 80)} has a path that leaves the archive.`);
    }
    if (inside === './' || inside === '.') continue;
    if (files.get(inside)?.path !== undefined) {
      throw new ArchiveError('repeated-name', `It has ${excerpt(inside, 80)} more than once.`);
    }
    files.set(inside, await kept(inside, entry, folder));
  }
  return [...files.values()];
}

async function kept(name: string, entry: Entry, folder: TemporaryFolder): Promise<HandedFile> {
  if (name.endsWith('/') || isClutterByName(name)) return { name };
  const isNeeded = isSourceOrHeader(name) || isArchive(name) || fileOf(name) === GRADESCOPE_METADATA;
  const without = (fault: string): HandedFile => (isNeeded ? { name, fault } : { name });
  if (name.split('/').some((step) => Buffer.byteLength(step) > LONGEST_NAME)) {
    return without('Its name is too long for a disk.');
  }
  const fault = entry.link === undefined ? sizeFault(name, entry.size) : 'It is a link.';
  if (fault) return without(fault);
  if (!isNeeded && entry.size > MOST_DATA_BYTES) return { name };
  const path = folder.newPath();
  try {
    for await (const _ of folder.copying(entry.open(), path));
    return { name, path, size: entry.size };
  } catch (error) {
    return without(faultOf(error));
  }
}

function sizeFault(name: string, size: number): string | undefined {
  return isSourceOrHeader(name) && size > LARGEST_SOURCE ? `It is over ${LARGEST_SOURCE / MiB} MiB.` : undefined;
}

function faultOf(error: unknown): string {
  if (error instanceof TemporaryFolderError) throw error;
  return (error instanceof InputError ? error : toArchiveError(error)).message;
}
