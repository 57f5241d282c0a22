/** Matches the paths that a user types with the keys of a bucket. */
import { foldersAbove } from '../../batch/grading/names/family.ts';
import { isArchive } from '../../batch/grading/names/kinds.ts';
import type { Bucket } from '../../service/storage/bucket.ts';
import { listUnderAnySpelling } from '../../service/storage/prefixes.ts';

/** One spelling for all that a typed path may mean. */
export function plainPath(path: string): string {
  return path.replaceAll('\\', '/').normalize();
}

/** The steps of a path that are named as archives: "r/a.zip/1.in" has "r/a.zip". */
export function archivesAbove(path: string): string[] {
  return foldersAbove(path)
    .map((folder) => folder.slice(0, -1))
    .filter(isArchive);
}

/** The keys of the stored archives that a typed path leads into. */
export async function storedArchivesAbove(input: Bucket, path: string): Promise<string[]> {
  const keys: string[] = [];
  for (const archive of archivesAbove(plainPath(path))) {
    for (const { key } of await listUnderAnySpelling(input, archive)) if (plainPath(key) === archive) keys.push(key);
  }
  return keys;
}
