import { mapLimited } from '../../base/concurrency.ts';
import { foldersAbove } from '../../batch/grading/names/family.ts';
import { isArchive } from '../../batch/grading/names/kinds.ts';
import { ownsAnswer, type Result } from '../../batch/grading/result.ts';
import { answerKey, RESULTS, resultKey } from '../../service/pipeline/keys.ts';
import { etagsOf } from '../../service/pipeline/listing.ts';
import type { Buckets } from '../../service/pipeline/settle.ts';
import { listUnderAnySpelling } from '../../service/storage/prefixes.ts';
import { READS_AT_ONCE, readDocument } from './results.ts';

/** An answer file whose test has been deleted. */
export interface Orphan {
  input: string;
  /** In the output bucket. */
  key: string;
}

/** `current` are the results of the tests under `prefix` that are still there. */
export async function orphansUnder({ input, output }: Buckets, prefix: string, current: Result[]): Promise<Orphan[]> {
  const known = new Set(current.map((result) => resultKey(result.input)));
  const taken = new Set(current.map(({ answerName }) => answerName));
  const others = (await listUnderAnySpelling(output, RESULTS + prefix)).filter(({ key }) => !known.has(key));
  const documents = await mapLimited(others, READS_AT_ONCE, ({ key }) => readDocument(output, key));
  const suspects = documents.flatMap((result) => {
    if (!result || 'counts' in result || !ownsAnswer(result)) return [];
    if (result.answerName === undefined || taken.has(result.answerName)) return [];
    // Only a loose test's result has `sources`. Any other test came from one of the archives in its path.
    const archives = foldersAbove(result.input)
      .map((folder) => folder.slice(0, -1))
      .filter(isArchive);
    return { input: result.input, key: answerKey(result.answerName), from: result.sources ? [result.input] : archives };
  });
  const sources = await etagsOf(
    input,
    suspects.flatMap(({ from }) => from),
  );
  const answers = await etagsOf(
    output,
    suspects.map(({ key }) => key),
  );
  return suspects
    .filter(({ key, from }) => answers.has(key) && !from.some((source) => sources.has(source)))
    .map((suspect) => ({ input: suspect.input, key: suspect.key }));
}
