import { isDeepStrictEqual } from 'node:util';
import { mapLimited } from '../../base/concurrency.ts';
import { fieldsOf } from '../../base/json.ts';
import { type Graded, onlyResults } from '../../batch/grading/batch.ts';
import { isArchive, mayPair } from '../../batch/grading/names/kinds.ts';
import { answerText, ownsAnswer, type Result } from '../../batch/grading/result.ts';
import { allLeftovers, type Leftovers, leftovers } from '../../batch/grading/skipped.ts';
import { listLoose } from '../../service/pipeline/archive-subject.ts';
import type { Finder } from '../../service/pipeline/finder.ts';
import { answerKey, documentKey, RESULTS, resultKey } from '../../service/pipeline/keys.ts';
import { etagsOf } from '../../service/pipeline/listing.ts';
import {
  LARGEST_DOCUMENT,
  LARGEST_OUTPUT,
  type Output,
  REQUESTS_AT_ONCE,
  readListed,
  type StoredOutputs,
} from '../../service/pipeline/outputs.ts';
import { ownersAmong } from '../../service/pipeline/ownership.ts';
import { outputsOf, sourcesOf } from '../../service/pipeline/plan.ts';
import { withoutHidden } from '../../service/pipeline/plan-archive.ts';
import type { Bucket, Buckets, Listed, Stored } from '../../service/storage/bucket.ts';
import { agreesWith, isStoredAs, type Predict } from './predict.ts';
import { isOwnResult, type OwnResult } from './shapes.ts';

/** Reading one archive's results can itself take many requests at once. */
const ARCHIVES_AT_ONCE = 16;

/** The objects that each result is made from, by the key of its test or archive. */
export type SourcesByKey = Map<string, Listed[]>;

/** `isWhole` is false if some of an archive's results are missing. */
type StoredGrade = Graded & { isWhole: boolean };

interface Reading {
  /** With this, the results are listed first, and one that is as predicted is not read. */
  predict?: Predict;
  advance?(): void;
}

export async function sourcesOfEach(finder: Finder, keys: string[]): Promise<SourcesByKey> {
  const sources: SourcesByKey = new Map();
  for (const key of keys) {
    const family = await finder.find(key);
    const own = family.filter((object) => (isArchive(key) ? object.key === key : mayPair(object.key)));
    sources.set(key, own);
  }
  return sources;
}

/** Returns the stored result only if it was made from these versions of its sources. */
export async function currentResult(output: Bucket, key: string, sources: Listed[]): Promise<OwnResult | undefined> {
  const own = resultIn(resultKey(key), await output.read(resultKey(key), LARGEST_OUTPUT));
  if (!own) return undefined;
  const versions = 'counts' in own ? { ...own.sources } : { ...own.sources, ...own.alongside };
  return isDeepStrictEqual(versions, sourcesOf(sources)) ? own : undefined;
}

/** What is stored for those of the tests and archives whose results are current and whose answer files are right. */
export async function storedGrades(
  buckets: Buckets,
  sourcesByKey: SourcesByKey,
  { predict, advance }: Reading = {},
): Promise<Map<string, Graded>> {
  const { output } = buckets;
  const etags = predict && (await etagsOf(output, [...sourcesByKey.keys()].map(resultKey)));
  const rightResult = async (key: string, sources: Listed[]): Promise<OwnResult | undefined> => {
    const predicted = await predict?.(key, sources);
    if (predicted && isStoredAs(predicted, etags?.get(resultKey(key)))) return predicted;
    const own = await currentResult(output, key, sources);
    return own && predicted && !agreesWith(predicted, own) ? undefined : own;
  };
  const ownResults = await mapLimited([...sourcesByKey], REQUESTS_AT_ONCE, ([key, sources]) =>
    rightResult(key, sources).finally(advance),
  );
  const grades = await gradesFrom(
    buckets,
    ownResults.filter((own) => own !== undefined),
  );
  const whole = [...grades].filter(([, { isWhole }]) => isWhole);
  const wrong = await withWrongAnswers(
    output,
    whole.flatMap(([, { results }]) => results),
  );
  return new Map(whole.filter(([, { results }]) => !results.some((result) => wrong.has(result))));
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

/** What `gradedFrom` gives for each, by the key of its test or archive. */
export async function gradesFrom(buckets: Buckets, ownResults: OwnResult[]): Promise<Map<string, StoredGrade>> {
  const grades = await mapLimited(ownResults, ARCHIVES_AT_ONCE, (own) => gradedFrom(buckets, own));
  return new Map(ownResults.map(({ input }, i) => [input, grades[i]]));
}

/** A test's result, or the results of all that an archive holds. */
export async function gradedFrom(buckets: Buckets, own: OwnResult): Promise<StoredGrade> {
  if (!('counts' in own)) return { ...onlyResults([own]), isWhole: true };
  const { stored, hidden } = await outputsOfArchive(buckets, own.input, [RESULTS]);
  const results = [...stored].map(([key, object]) => resultIn(key, object)).filter(isResultOfEntry);
  const skipped = allLeftovers([leftovers(own.skipped ?? [], own.counts.skipped), hidden]);
  return { results, ...skipped, isWhole: results.length + hidden.skippedCount === own.counts.tests };
}

/**
 * The outputs that an archive owns in each of `tops`, and those of its tests that another input hides. An output is read
 * only if its ETag shows that it is not what the archive's document says, so a missing or stale document costs only requests.
 */
export async function outputsOfArchive(
  { input, output }: Buckets,
  archive: string,
  tops: string[],
): Promise<{ stored: StoredOutputs; hidden: Leftovers }> {
  const { results } = fieldsOf((await output.read(documentKey(archive), LARGEST_DOCUMENT))?.text ?? '');
  const documented = [results].flat().filter(isResultOfEntry);
  const known = outputsOf(documented);
  const folders = tops.map((top) => `${top}${archive}/`);
  const etags = await etagsOf(output, folders);
  const ownerOf = ownersAmong([archive, ...(await listLoose(input, [archive]))]);
  const owned = [...etags.keys()].filter((key) => ownerOf(key) === archive);
  const outputs = owned.map((key): Output => [key, known.get(key)]);
  const { skippedCount, skippedFiles } = withoutHidden(onlyResults(documented), archive, ownerOf);
  return { stored: await readListed(output, outputs, etags), hidden: { skippedCount, skippedFiles } };
}

/** The deleted files of a real folder with an archive's name, whose results have not been removed and so passed to the archive. */
export async function formerNeighboursOf(buckets: Buckets, archive: string): Promise<string[]> {
  const { stored } = await outputsOfArchive(buckets, archive, [RESULTS]);
  const ownResults = [...stored].flatMap(([key, object]) => resultIn(key, object) ?? []);
  return ownResults.filter((own) => own.sources).map(({ input }) => input);
}

/** The result of a test in an archive has no `sources`. One that has was left by a file that has since been deleted. */
function isResultOfEntry(value: unknown): value is Result {
  return isOwnResult(value) && !('counts' in value) && !value.sources;
}

/** Returns undefined if the result is missing or malformed. */
function resultIn(key: string, object?: Stored): OwnResult | undefined {
  const fields = fieldsOf(object?.text ?? '');
  return isOwnResult(fields) && resultKey(fields.input) === key ? fields : undefined;
}
