import { folderOf } from '../../batch/grading/names/family.ts';
import { isArchive, mayHaveResult } from '../../batch/grading/names/kinds.ts';
import { ANSWERS, ARCHIVES, RESULTS, resultKey, vetName } from '../../service/pipeline/keys.ts';
import { etagsOf } from '../../service/pipeline/listing.ts';
import type { Buckets } from '../../service/pipeline/settle.ts';
import type { Bucket } from '../../service/storage/bucket.ts';
import { listUnderAnySpelling } from '../../service/storage/prefixes.ts';
import { orphansAmong } from './orphans.ts';
import { plainPath } from './paths.ts';
import { deleteKeys } from './push.ts';
import { StackError } from './stack-error.ts';

/** The input keys that a whole name stands for. An archive's name means the archive, and with a slash, a real folder. */
export function inputsAt(input: Bucket, path: string): Promise<string[]> {
  return keysAt(input, path, isArchive(path) ? 'file' : 'both');
}

/** The outputs that were made from `path`, and that nothing owns once `leaving` has gone. The answers come first. */
export async function outputsToRemove(buckets: Buckets, path: string, leaving: string[]): Promise<string[][]> {
  const { output } = buckets;
  const keys = await keysAt(output, ANSWERS + path, 'folder');
  for (const top of [RESULTS, ARCHIVES]) keys.push(...(await keysAt(output, top + path, 'both', '.json')));
  const hashed = await etagsOf(output, leaving.filter((key) => vetName(key)).map(resultKey));
  const { answers, documents } = await orphansAmong(buckets, [...new Set([...keys, ...hashed.keys()])], leaving);
  return [answers, documents].map((orphans) => orphans.map(({ key }) => key));
}

/**
 * Deletes the inputs, and then the outputs that this leaves without an owner, which it returns. Results go last, since
 * they are how a second run finds the answers that an interrupted one left.
 */
export async function remove(buckets: Buckets, path: string, inputs: string[], planned: string[]): Promise<string[]> {
  const { input, output } = buckets;
  if (planned.length > 0) await checkMayDelete(output, folderOf(planned[0]));
  // Tests go before their expected answers, whose deletion would otherwise have them graded again.
  await deleteKeys(input, inputs.filter(mayHaveResult));
  await deleteKeys(
    input,
    inputs.filter((key) => !mayHaveResult(key)),
  );
  // The bucket may have changed while the user was being asked.
  const stages = await outputsToRemove(buckets, path, inputs);
  for (const keys of stages) await deleteKeys(output, keys);
  return stages.flat();
}

/** Deletes an object that is not there, to learn before anything is lost whether that would be refused. */
async function checkMayDelete(bucket: Bucket, folder: string): Promise<void> {
  try {
    // With a condition, a versioned bucket gets no delete marker.
    await bucket.deleteIfUnchanged(folder + crypto.randomUUID(), '0'.repeat(32));
  } catch (error) {
    if (error instanceof StackError && error.kind === 'denied') throw error;
  }
}

/** The keys below the folder `path`, or of the file `path` with this ending, or both. A final slash rules out the file. */
async function keysAt(bucket: Bucket, path: string, kind: 'file' | 'folder' | 'both', ending = ''): Promise<string[]> {
  const name = plainPath(path);
  const isFile = (key: string): boolean => kind !== 'folder' && key === name + ending;
  const isBelow = (key: string): boolean => kind !== 'file' && key.startsWith(name.replace(/\/?$/, '/'));
  const keys = (await listUnderAnySpelling(bucket, path)).map(({ key }) => key);
  return keys.filter((key) => isFile(plainPath(key)) || isBelow(plainPath(key)));
}
