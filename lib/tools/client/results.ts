import { isDeepStrictEqual } from 'node:util';
import { mapLimited } from '../../base/concurrency.ts';
import { fieldsOf } from '../../base/json.ts';
import { type Graded, onlyResults } from '../../batch/grading/batch.ts';
import { isArchive, mayPair } from '../../batch/grading/names/kinds.ts';
import { answerText, ownsAnswer, type Result } from '../../batch/grading/result.ts';
import { leftovers } from '../../batch/grading/skipped.ts';
import type { Finder } from '../../service/pipeline/finder.ts';
import { answerKey, RESULTS, resultKey } from '../../service/pipeline/keys.ts';
import { etagsOf } from '../../service/pipeline/listing.ts';
import { LARGEST_OUTPUT, type Output, readListed } from '../../service/pipeline/outputs.ts';
import { sourcesOf } from '../../service/pipeline/plan.ts';
import type { Buckets } from '../../service/pipeline/settle.ts';
import type { Bucket, Listed } from '../../service/storage/bucket.ts';
import { type Document, isDocument } from './documents.ts';

export const READS_AT_ONCE = 16;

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
  { output }: Buckets,
  keys: string[],
  finder: Finder,
  advance?: () => void,
): Promise<Map<string, Graded>> {
  const grades = new Map<string, Graded>();
  await mapLimited(keys, READS_AT_ONCE, async (key) => {
    const document = await currentDocument(output, key, await sourcesFor(finder, key));
    const graded = document && (await gradedFrom(output, document));
    if (graded?.results.length === (document && 'counts' in document ? document.counts.tests : 1)) {
      grades.set(key, graded);
    }
    advance?.();
  });
  const answersOf = ({ results }: Graded): Output[] =>
    results.flatMap((each) =>
      each.answerName && ownsAnswer(each) ? [[answerKey(each.answerName), answerText(each)]] : [],
    );
  const answers = [...grades.values()].flatMap(answersOf);
  const stored = await readListed(
    output,
    answers,
    await etagsOf(
      output,
      answers.map(([key]) => key),
    ),
  );
  return new Map(
    [...grades].filter(([, graded]) => answersOf(graded).every(([key, text]) => stored.get(key)?.text === text)),
  );
}

/** A test's result, or the results of all that an archive holds. */
export async function gradedFrom(output: Bucket, document: Document): Promise<Graded> {
  if (!('counts' in document)) return onlyResults([document]);
  const objects = await output.list(`${RESULTS}${document.input}/`);
  const documents = await mapLimited(objects, READS_AT_ONCE, ({ key }) => readDocument(output, key));
  // Results with their own `sources` belong to a real folder with the archive's name.
  const results = documents.filter((each): each is Result => !!each && !('counts' in each) && !each.sources);
  return { results, ...leftovers(document.skipped ?? [], document.counts.skipped) };
}

/** Returns undefined if the document is missing or malformed. */
export async function readDocument(output: Bucket, key: string): Promise<Document | undefined> {
  const fields = fieldsOf((await output.read(key, LARGEST_OUTPUT))?.text ?? '');
  return isDocument(fields) && resultKey(fields.input) === key ? fields : undefined;
}
