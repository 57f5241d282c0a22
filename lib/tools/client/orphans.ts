import { mapLimited } from '../../base/concurrency.ts';
import { fieldsOf } from '../../base/json.ts';
import { answerNameOf } from '../../batch/grading/names/answer-names.ts';
import { mayBeTest } from '../../batch/grading/names/kinds.ts';
import type { Result } from '../../batch/grading/result.ts';
import { Finder } from '../../service/pipeline/finder.ts';
import { ANSWERS, answerKey, RESULTS, resultKey, vetName } from '../../service/pipeline/keys.ts';
import { etagsOf } from '../../service/pipeline/listing.ts';
import type { Buckets } from '../../service/pipeline/settle.ts';
import type { Bucket } from '../../service/storage/bucket.ts';
import { listUnderAnySpelling } from '../../service/storage/prefixes.ts';
import { archivesAbove } from './paths.ts';
import { outputsOfArchive, READS_AT_ONCE, readDocument } from './results.ts';

/** An output whose test or archive has been deleted. */
export interface Orphan {
  input: string;
  /** In the output bucket. */
  key: string;
}

/** The end of a result's key that does not spell out its test's name. */
const HASHED = /~[\da-f]{16}\.json$/;

/** The answer files of deleted tests. `current` are the results of the tests under `prefix` that are still there. */
export async function orphansUnder(buckets: Buckets, prefix: string, current: Result[]): Promise<Orphan[]> {
  const known = new Set(current.map((result) => resultKey(result.input)));
  const keys = (await listUnderAnySpelling(buckets.output, RESULTS + prefix)).map(({ key }) => key);
  const { answers } = await orphansAmong(
    buckets,
    keys.filter((key) => !known.has(key)),
  );
  return answers;
}

/**
 * Those of these output keys that nothing in the input bucket owns, apart from the keys that are `leaving`. It adds the
 * answer files of such tests, wherever they are.
 */
export async function orphansAmong(
  { input, output }: Buckets,
  keys: string[],
  leaving: string[] = [],
): Promise<Record<'answers' | 'documents', Orphan[]>> {
  const others = keys.filter((key) => !key.startsWith(ANSWERS));
  const documents = await mapLimited(others, READS_AT_ONCE, async (key) => ({
    key,
    input: await inputOf(output, key),
  }));
  const names = documents.map((document) => document.input);
  const listedAnswers = keys.filter((key) => key.startsWith(ANSWERS)).map((key) => key.slice(ANSWERS.length));
  const present = await etagsOf(input, [...names, ...[...names, ...listedAnswers].flatMap(archivesAbove)]);
  const gone = new Set(leaving);
  const stays = (key: string): boolean => present.has(key) && !gone.has(key);

  // An archive owns all below its name, except for what has its own `sources`, and so was made from a loose file.
  const isInArchive = (name: string): boolean => archivesAbove(name).some(stays);
  const unclaimed = names.filter((name) => !stays(name));
  const wereLoose = new Set<string>();
  for (const archive of new Set(unclaimed.flatMap(archivesAbove).filter(stays))) {
    for (const [key, object] of (await outputsOfArchive(output, archive, [RESULTS])).stored) {
      if (fieldsOf(object?.text ?? '').sources) wereLoose.add(key);
    }
  }
  const isOrphan = (name: string): boolean => !stays(name) && (!isInArchive(name) || wereLoose.has(resultKey(name)));

  const formerOwners = new Map(listedAnswers.filter((name) => !isInArchive(name)).map((name) => [name, name]));
  for (const test of [...leaving, ...names.filter(isOrphan)].filter(hasAnswerName).reverse()) {
    formerOwners.set(answerNameOf(test), test);
  }
  for (const test of names.filter((name) => hasAnswerName(name) && !isOrphan(name)))
    formerOwners.delete(answerNameOf(test));
  // A test that stays may own such an answer though its result is elsewhere, or has not been written yet.
  const finder = new Finder(input, [...formerOwners.keys()]);
  const answers: Orphan[] = [];
  for (const key of (await etagsOf(output, [...formerOwners.keys()].map(answerKey))).keys()) {
    const name = key.slice(ANSWERS.length);
    const family = (await finder.find(name)).map((object) => object.key).filter((test) => !gone.has(test));
    const isOwned = family.some((test) => hasAnswerName(test) && answerNameOf(test) === name);
    if (!isOwned) answers.push({ input: formerOwners.get(name) ?? name, key });
  }
  return { answers, documents: documents.filter((document) => isOrphan(document.input)) };
}

function hasAnswerName(name: string): boolean {
  return mayBeTest(name) && !vetName(name);
}

/** The test or archive that a result, a summary or an archive's document is about. */
async function inputOf(output: Bucket, key: string): Promise<string> {
  const spelt = key.slice(key.indexOf('/') + 1).replace(/\.json$/, '');
  return HASHED.test(key) ? ((await readDocument(output, key))?.input ?? spelt) : spelt;
}
