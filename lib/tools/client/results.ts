import { isDeepStrictEqual } from 'node:util';
import { mapLimited } from '../../base/concurrency.ts';
import { fieldsOf } from '../../base/json.ts';
import { type Graded, onlyResults } from '../../batch/grading/batch.ts';
import { isArchive, mayPair } from '../../batch/grading/names/kinds.ts';
import { answerText, ownsAnswer, type Result } from '../../batch/grading/result.ts';
import { allLeftovers, leftovers } from '../../batch/grading/skipped.ts';
import { MiB } from '../../core/input/limits.ts';
import type { Finder } from '../../service/pipeline/finder.ts';
import { answerKey, documentKey, RESULTS, resultKey } from '../../service/pipeline/keys.ts';
import { etagsOf } from '../../service/pipeline/listing.ts';
import { LARGEST_OUTPUT, type Output, readListed, type StoredOutputs } from '../../service/pipeline/outputs.ts';
import { outputsOf, sourcesOf } from '../../service/pipeline/plan.ts';
import { withoutHidden } from '../../service/pipeline/plan-archive.ts';
import type { Buckets } from '../../service/pipeline/settle.ts';
import type { Bucket, Listed, Stored } from '../../service/storage/bucket.ts';
import { type Document, isDocument } from './documents.ts';

export const READS_AT_ONCE = 16;
/** Room for an archive's 10,000 results, with the longest names. */
const LARGEST_DOCUMENT = 64 * MiB;

/** The objects that the result of a test or an archive is made from. */
export async function sourcesFor(finder: Finder, key: string): Promise<Listed[]> {
  const family = await finder.find(key);
  return family.filter((object) => (isArchive(key) ? object.key === key : mayPair(object.key)));
}

/** Returns the stored result only if it was made from these versions of its sources. */
export async function currentDocument(output: Bucket, key: string, sources: Listed[]): Promise<Document | undefined> {
  const document = await readDocument(output, resultKey(key));
  if (!document) return undefined;
  const versions = 'counts' in document ? { ...document.sources } : { ...document.sources, ...document.alongside };
  return isDeepStrictEqual(versions, sourcesOf(sources)) ? document : undefined;
}

/** What is stored for those of the tests and archives whose results are current and whose answer files are right. */
export async function storedGrades(
  buckets: Buckets,
  keys: string[],
  finder: Finder,
  advance?: () => void,
): Promise<Map<string, Graded>> {
  const grades = new Map<string, Graded>();
  await mapLimited(keys, READS_AT_ONCE, async (key) => {
    const document = await currentDocument(buckets.output, key, await sourcesFor(finder, key));
    const graded = document && (await gradedFrom(buckets, document));
    if (graded?.isWhole) grades.set(key, graded);
    advance?.();
  });
  const wrong = await withWrongAnswers(
    buckets.output,
    [...grades.values()].flatMap(({ results }) => results),
  );
  return new Map([...grades].filter(([, { results }]) => !results.some((result) => wrong.has(result))));
}

/** The results whose answer files are missing or wrong. A listing shows that for most, so few are read. */
export async function withWrongAnswers(output: Bucket, results: Result[]): Promise<Set<Result>> {
  const owners = results.filter((result) => result.answerName && ownsAnswer(result));
  const answers = owners.map((result): Output => [answerKey(result.answerName ?? ''), answerText(result)]);
  const etags = await etagsOf(
    output,
    answers.map(([key]) => key),
  );
  const stored = await readListed(output, answers, etags);
  return new Set(owners.filter((_, i) => stored.get(answers[i][0])?.text !== answers[i][1]));
}

/** A test's result, or the results of all that an archive holds. `isWhole` is false if some are missing. */
export async function gradedFrom(
  { input, output }: Buckets,
  document: Document,
): Promise<Graded & { isWhole: boolean }> {
  if (!('counts' in document)) return { ...onlyResults([document]), isWhole: true };
  const { stored, documented } = await outputsOfArchive(output, document.input, [RESULTS]);
  const all = [...stored].flatMap(([key, object]) => documentIn(key, object) ?? []);
  // What has its own `sources` belongs to a real folder with the archive's name.
  const own = all.filter((each): each is Result => !('counts' in each) && !each.sources);
  const loose = own.length < all.length ? await etagsOf(input, [`${document.input}/`]) : new Map();
  const hidden = withoutHidden(onlyResults(documented), [...loose.keys()]);
  const skipped = allLeftovers([leftovers(document.skipped ?? [], document.counts.skipped), hidden]);
  return { results: own, ...skipped, isWhole: own.length + hidden.skippedCount === document.counts.tests };
}

/**
 * The outputs below an archive's name in each of `tops`, and the results that its document has. An output is read only if
 * its ETag shows that it is not what the document says, so a document that is missing or stale costs only requests.
 */
export async function outputsOfArchive(
  output: Bucket,
  archive: string,
  tops: string[],
): Promise<{ stored: StoredOutputs; documented: Result[] }> {
  const { results } = fieldsOf((await output.read(documentKey(archive), LARGEST_DOCUMENT))?.text ?? '');
  const documented = [results].flat().filter((each): each is Result => isDocument(each) && !('counts' in each));
  const known = outputsOf(documented);
  const etags = await etagsOf(
    output,
    tops.map((top) => `${top}${archive}/`),
  );
  const listed = [...etags.keys()].map((key): Output => [key, known.get(key)]);
  return { stored: await readListed(output, listed, etags), documented };
}

/** Returns undefined if the document is missing or malformed. */
export async function readDocument(output: Bucket, key: string): Promise<Document | undefined> {
  return documentIn(key, await output.read(key, LARGEST_OUTPUT));
}

function documentIn(key: string, object?: Stored): Document | undefined {
  const fields = fieldsOf(object?.text ?? '');
  return isDocument(fields) && resultKey(fields.input) === key ? fields : undefined;
}
