import { join } from 'node:path';
import { groupBy } from '../../base/lists.ts';
import { isArchive, isNamedAsAnswer, kindOf, mayBeTest } from '../../batch/grading/names/kinds.ts';
import { resultKey } from '../../service/pipeline/keys.ts';
import { etagsOf } from '../../service/pipeline/listing.ts';
import type { Bucket } from '../../service/storage/bucket.ts';
import { listUnderAnySpelling } from '../../service/storage/prefixes.ts';
import type { DiskBatch } from '../disk/batch.ts';
import { describeFault, filesBelow } from '../disk/files.ts';

/** What `--delete` compares a bucket with, as keys. */
export interface Mirror {
  /** The folders that the batch was read from. */
  folders: string[];
  /** Every file in those folders, in NFC. */
  files: Set<string>;
}

/** @throws if part of the batch's folders could not be read, since its files would look deleted. */
export function mirrorOf(batch: DiskBatch, prefix: string): Mirror {
  if (!batch.isFolder) throw new Error('--delete needs a folder to compare the bucket with.');
  if (!prefix) throw new Error("--delete never removes from the bucket's top. Give a --prefix.");
  const folders = foldersOf(batch);
  const faultyRelatives = batch.relatives.filter(({ fault }) => fault);
  const files =
    faultyRelatives.length > 0
      ? faultyRelatives
      : folders.flatMap((folder) => [...filesBelow(Buffer.from(join(batch.root, folder)), prefix + folder)]);
  const unseen = files.find(({ fault }) => fault);
  if (unseen) throw new Error(`${describeFault(unseen)}, so --delete cannot tell what is gone. Nothing was changed.`);
  return {
    folders: folders.map((folder) => prefix + folder),
    files: new Set(files.map(({ name }) => name.normalize())),
  };
}

/**
 * The keys in the mirror's folders that are no longer on disk. A key that differs from a pushed key only in Unicode
 * normalization counts as gone.
 */
export async function goneFrom(input: Bucket, { folders, files }: Mirror, pushed: string[]): Promise<string[]> {
  const spellings = groupBy(pushed, (key) => key.normalize());
  const gone: string[] = [];
  for (const folder of folders) {
    for (const { key } of await listUnderAnySpelling(input, folder)) {
      const name = key.normalize();
      const isOnDisk = spellings.get(name)?.includes(key) ?? files.has(name);
      if (name.startsWith(folder.normalize()) && !isOnDisk && !name.endsWith('/')) gone.push(key);
    }
  }
  return gone;
}

/** Those of the keys that are tests or archives. Where a name does not tell, its having a result does. */
export async function testsAmong(output: Bucket, keys: string[]): Promise<string[]> {
  const results = await etagsOf(output, keys.filter(mayBeTest).map(resultKey));
  return keys.filter((key) => isArchive(key) || kindOf(key) === 'test' || results.has(resultKey(key)));
}

/** The given folder and, if it is an "in" folder, the matching "out" folders that hold its answers. */
function foldersOf({ folder, relatives }: DiskBatch): string[] {
  const depth = folder.split('/').length - 1;
  const answerFolders = relatives
    .map(({ name }) => `${name.split('/').slice(0, depth).join('/')}/`)
    .filter(isNamedAsAnswer);
  return [...new Set([folder, ...answerFolders])];
}
