/**
 * The folder that the `check` command works in. To clean up, the command deletes its tests, then their outputs. A slow
 * function may write an output after that, so it lists the tests after its last write. If they still exist, the command
 * has yet to delete the outputs. If they are gone, the function deletes the outputs itself.
 */
import type { Bucket } from '../storage/bucket.ts';
import { ANSWERS, ARCHIVES, RESULTS } from './keys.ts';
import type { Buckets } from './settle.ts';

const CHECKS = 'late-for-work-check/';
const FOLDER_OF_ONE_CHECK = new RegExp(`^${CHECKS}[\\da-f-]{36}/`);

export function newCheckFolder(): string {
  return `${CHECKS}${crypto.randomUUID()}/`;
}

/** Whether this belongs to a `check`. Such a run does not cover the user's tests, so it never becomes the latest. */
export function isOfCheck(keyOrPrefix: string): boolean {
  return keyOrPrefix.startsWith(CHECKS);
}

/** `reportFolder` is that of the check's regrade, if it has one. */
export async function removeCheck({ input, output }: Buckets, folder: string, reportFolder?: string): Promise<void> {
  await empty(input, folder);
  await removeOutputs(output, folder, reportFolder);
}

/** Call after writing outputs for this key or prefix. Deletes them if they belong to a check that has cleaned up. */
export async function tidyAfterCheck(
  { input, output }: Buckets,
  keyOrPrefix: string,
  reportFolder?: string,
): Promise<void> {
  const folder = FOLDER_OF_ONE_CHECK.exec(keyOrPrefix)?.[0];
  if (folder === undefined) return;
  const { objects } = await input.page(folder, '', 1);
  if (objects.length === 0) await removeOutputs(output, folder, reportFolder);
}

async function removeOutputs(output: Bucket, folder: string, reportFolder?: string): Promise<void> {
  for (const top of [ANSWERS, RESULTS, ARCHIVES]) await empty(output, top + folder);
  if (reportFolder !== undefined) await empty(output, reportFolder);
}

async function empty(bucket: Bucket, prefix: string): Promise<void> {
  for (const { key } of await bucket.list(prefix)) await bucket.delete(key);
}
