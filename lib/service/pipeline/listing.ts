import { firstIndexWhere } from '../../base/lists.ts';
import { foldersAbove } from '../../batch/grading/names/family.ts';
import { byKey } from '../../batch/grading/names/letter-case.ts';
import type { Bucket, Listed } from '../storage/bucket.ts';
import { justBefore } from './spellings.ts';

/** The ETags of those of `names` that exist. A name that ends in a slash stands for all below it. */
export async function etagsOf(bucket: Bucket, names: Iterable<string>): Promise<Map<string, string>> {
  const wanted = new Set(names);
  const ordered = [...wanted].sort(byKey);
  const etags = new Map<string, string>();
  if (ordered.length === 0) return etags;
  const prefix = commonPrefix(ordered);
  const isWanted = (key: string): boolean => wanted.has(key) || foldersAbove(key).some((folder) => wanted.has(folder));
  let passed = '';
  const isBehind = (name: string): boolean => byKey(name, passed) <= 0 && !foldersAbove(passed).includes(name);
  // It lists only the stretches of the bucket that the names lie in.
  for (let at = 0; at < ordered.length; ) {
    const after = [passed, justBefore(ordered[at])].sort(byKey)[1];
    const { objects, more } = await bucket.page(prefix, after);
    for (const { key, etag } of objects) if (isWanted(key)) etags.set(key, etag);
    if (!more) break;
    passed = objects[objects.length - 1].key;
    while (at < ordered.length && isBehind(ordered[at])) at++;
  }
  return etags;
}

/** The longest common prefix of `keys`, which must be sorted. */
export function commonPrefix(keys: string[]): string {
  const first = [...keys[0]];
  const last = [...keys[keys.length - 1]];
  const differs = first.findIndex((character, i) => character !== last[i]);
  return first.slice(0, differs < 0 ? undefined : differs).join('');
}

/** The index of the first object whose key is not below `key`. */
export function firstFrom(objects: Listed[], key: string): number {
  return firstIndexWhere(objects, (object) => byKey(object.key, key) >= 0);
}
