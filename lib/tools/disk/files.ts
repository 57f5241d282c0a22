import { readdirSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import { unlessThrown } from '../../base/thrown.ts';
import type { ArchiveFile } from '../../batch/grading/archive/entry.ts';
import { decodeName } from '../../batch/grading/archive/entry-names.ts';
import { composedFamilyOf, foldersAbove, partsOf } from '../../batch/grading/names/family.ts';
import { chunksAt } from './chunks.ts';
import { identityOf } from './identity.ts';

export interface DiskFile extends ArchiveFile {
  /** As bytes, since a name unpacked from an old archive need not be UTF-8. */
  path: Buffer;
  /** Why it could not be read. A 'closed-folder' could not be listed, and its name ends in a slash. */
  fault?: 'broken-link' | 'closed-folder';
  /** An id that a file shares with every link to it. */
  identity?: string;
}

const SEPARATOR = Buffer.from(sep);

interface FolderEntry {
  name: string;
  path: Buffer;
  /** Undefined for a broken link. */
  found?: Found;
}

/** The part of `Stats` that is kept, since a folder may have very many entries. */
interface Found {
  kind: 'file' | 'folder' | 'other';
  size: number;
  identity: string;
}

/** Every file below a folder. Follows links, since problem packages share tests that way, and skips link cycles. */
export function* filesBelow(folder: Buffer, prefix = ''): Generator<DiskFile> {
  for (const file of filesAndEmptyFolders(folder, prefix)) {
    if (file.fault || !file.name.endsWith('/')) yield file;
  }
}

/** Like `filesBelow`, but also yields each empty folder, with a name that ends in a slash. */
export function* filesAndEmptyFolders(folder: Buffer, prefix = '', above: string[] = []): Generator<DiskFile> {
  const here = foundAt(folder);
  if (above.includes(here.identity)) return;
  const entries = above.length === 0 ? entriesOfFolder(folder, prefix) : entriesIfAllowed(folder, prefix);
  if (!entries) yield closedFolder(folder, prefix);
  if (entries?.length === 0 && above.length > 0) yield diskFile({ name: prefix, path: folder, found: here });
  for (const entry of entries ?? []) {
    if (entry.found?.kind === 'folder')
      yield* filesAndEmptyFolders(entry.path, `${entry.name}/`, [...above, here.identity]);
    else if (isFile(entry)) yield diskFile(entry);
  }
}

/**
 * The files below `root` in the same group as one of `names`, by default the same family. It enters only folders that
 * could hold one, and also returns those that it could not read.
 */
export function relativesOf(root: string, names: string[], groupOf = composedFamilyOf): DiskFile[] {
  const wanted = new Set(names.map(groupOf));
  const folders = new Set(names.flatMap(foldersAbove).map(composedFamilyOf));
  const bases = new Set(names.map((name) => partsOf(name).base));
  const mayHoldOne = ({ name }: FolderEntry): boolean =>
    folders.has(composedFamilyOf(`${name}/`)) && !bases.has(`${name}/`);
  const search = (folder: Buffer, prefix: string): DiskFile[] => {
    const entries = entriesIfAllowed(folder, prefix);
    if (!entries) return bases.has(prefix) ? [] : [closedFolder(folder, prefix)];
    return entries.flatMap((entry) => {
      if (entry.found?.kind === 'folder') return mayHoldOne(entry) ? search(entry.path, `${entry.name}/`) : [];
      const isWanted = wanted.has(groupOf(entry.name)) || (!entry.found && mayHoldOne(entry));
      return isFile(entry) && isWanted ? [diskFile(entry)] : [];
    });
  };
  const found = [...bases].flatMap((base) => search(Buffer.from(join(root, base)), base));
  return [...new Map(found.map((file) => [file.name, file])).values()];
}

/** The symbolic links below a folder, which need not exist. It follows no link, and skips hidden folders. */
export function* linksBelow(folder: string, prefix = ''): Generator<DiskFile> {
  const entries = unlessThrown(() => readdirSync(folder, { withFileTypes: true })) ?? [];
  for (const entry of entries) {
    const path = join(folder, entry.name);
    if (entry.isSymbolicLink()) yield diskFile(entryAt(Buffer.from(path), prefix + entry.name));
    if (entry.isDirectory() && !entry.name.startsWith('.')) yield* linksBelow(path, `${prefix}${entry.name}/`);
  }
}

export function fileAt(path: string | Buffer, name: string): DiskFile {
  return diskFile({ name, path: Buffer.from(path), found: foundAt(path) });
}

export function nameOf({ name }: DiskFile): string {
  return name;
}

/** The start of an error message that says why a file could not be read. */
export function describeFault({ path, fault }: DiskFile): string {
  return `"${path}" is ${fault === 'closed-folder' ? 'a folder that cannot be read' : 'a link that leads nowhere'}`;
}

function entriesOfFolder(folder: Buffer, prefix: string): FolderEntry[] {
  return readdirSync(folder, 'buffer').map((entry) =>
    entryAt(Buffer.concat([folder, SEPARATOR, entry]), prefix + decodeName(entry)),
  );
}

function entriesIfAllowed(folder: Buffer, prefix: string): FolderEntry[] | undefined {
  return unlessThrown(() => entriesOfFolder(folder, prefix));
}

function entryAt(path: Buffer, name: string): FolderEntry {
  return { name, path, found: unlessThrown(() => foundAt(path)) };
}

function foundAt(path: string | Buffer): Found {
  const stats = statSync(path);
  const other = stats.isDirectory() ? 'folder' : 'other';
  return { kind: stats.isFile() ? 'file' : other, size: stats.size, identity: identityOf(path, stats) };
}

function isFile({ found }: FolderEntry): boolean {
  return !found || found.kind === 'file';
}

function closedFolder(path: Buffer, name: string): DiskFile {
  return { ...diskFile({ name, path }), fault: 'closed-folder' };
}

function diskFile({ name, path, found }: FolderEntry): DiskFile {
  const size = found?.size ?? 0;
  return {
    name,
    path,
    fault: found ? undefined : 'broken-link',
    identity: found?.identity,
    size,
    open: (range) => chunksAt(path, size, range),
  };
}
