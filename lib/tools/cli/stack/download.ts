import { counted } from '../../../base/counts.ts';
import type { Result } from '../../../batch/grading/result.ts';
import type { Bucket } from '../../../service/storage/bucket.ts';
import { type Destination, download } from '../../client/download.ts';
import { printError, printErrorsAndWait, withOrderlyExit } from '../output/exit.ts';

export function refuseUnusedEnding({ ext, out }: { ext?: string; out?: string }): void {
  if (ext && !out) throw new Error('--ext changes nothing in a bucket, so it needs --out.');
}

/**
 * Implements `--out`.
 * @throws if some answer could not be saved, after saving the rest.
 */
export async function downloadAnswers(output: Bucket, results: Result[], destination: Destination): Promise<void> {
  const { summary, unsaved } = await withOrderlyExit(() => download(output, results, destination, printErrorsAndWait));
  printError(summary);
  for (const sentence of unsaved) printError(sentence);
  if (unsaved.length > 0) {
    throw new Error(
      `${counted(unsaved.length, 'answer')} not saved. Rename such tests, or take their answers from --json.`,
    );
  }
}
