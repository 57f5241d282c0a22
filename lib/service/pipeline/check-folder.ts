/** The folder that the `check` command works in. */
import type { Bucket, Buckets } from '../storage/bucket.ts';
import { ANSWERS, ARCHIVES, RESULTS } from './keys.ts';

const CHECKS = 'late-for-work-check/';
const FOLDER_OF_ONE_CHECK = new RegExp(`^${CHECKS}[\\da-f-]{36}/$`);

export function newCheckFolder(): string {
  return `${CHECKS}${crypto.randomUUID()}/`;
}

/** Whether this belongs to a `check`. Such a run does not cover the user's tests, so it never becomes the latest. */
export function isOfCheck(keyOrPrefix: string): boolean {
  return keyOrPrefix.startsWith(CHECKS);
}

/**
 * Deletes a check's tests, and then their outputs and the report of its regrade, if it has one. A function that creates an
 * output after that finds its test gone, and takes the output back.
 */
export async function removeCheck({ input, output }: Buckets, folder: string, reportFolder?: string): Promise<void> {
  await empty(input, folder);
  for (const top of [ANSWERS, RESULTS, ARCHIVES]) await empty(output, top + folder);
  if (reportFolder !== undefined) await empty(output, reportFolder);
}

/** Call after writing the report of a run over `prefix`. Deletes the report if it is that of a check that has cleaned up. */
export async function removeLateReport(
  { input, output }: Buckets,
  prefix: string,
  reportFolder: string,
): Promise<void> {
  if (!FOLDER_OF_ONE_CHECK.test(prefix)) return;
  const { objects } = await input.page(prefix, '', 1);
  if (objects.length === 0) await empty(output, reportFolder);
}

async function empty(bucket: Bucket, prefix: string): Promise<void> {
  for (const { key } of await bucket.list(prefix)) await bucket.delete(key);
}
