import { together } from '../../base/concurrency.ts';
import { type FreshlyGraded, onlyResults, refused } from '../../batch/grading/batch.ts';
import { readAndProve } from '../../batch/grading/file.ts';
import { answerNameOf } from '../../batch/grading/names/answer-names.ts';
import { mayBeTest } from '../../batch/grading/names/kinds.ts';
import type { Result } from '../../batch/grading/result.ts';
import { type ArchiveSummary, summaryOf } from '../../batch/grading/summary.ts';
import type { Proved } from '../../core/proof/prove.ts';
import type { Bucket, Listed } from '../storage/bucket.ts';
import { ANSWERS, answerKey, RESULTS, resultKey, vetName } from './keys.ts';
import { asJson, readListed, readOutputs, type StoredOutputs } from './outputs.ts';
import { type Plan, planOutputs, sourcesOf } from './plan.ts';
import type { Buckets, Subject } from './settle.ts';

interface Inventory {
  /** The ETag of each output below the archive's name. */
  etags: Map<string, string>;
  summary: StoredOutputs;
}

/** Lists an archive and its outputs. These are all keys below its name, so a removed entry's outputs get deleted. */
export async function archiveSubject({ input, output }: Buckets, key: string): Promise<Subject> {
  /** Caches the latest grading, by the archive's ETag. */
  let grading: { etag: string; graded: FreshlyGraded<Proved> } | undefined;
  const gradeOnce = async (archive: Listed): Promise<FreshlyGraded<Proved>> => {
    if (grading?.etag !== archive.etag) grading = { etag: archive.etag, graded: await grade(input, archive) };
    return grading.graded;
  };
  const list = async (): Promise<Listed[]> => (await input.page(key, '', 1)).objects.filter((each) => each.key === key);
  /** A real folder may share the archive's name. It is listed after the outputs, so its files' outputs are kept. */
  const surroundings = async (known?: Inventory): Promise<Inventory & { loose: Listed[] }> => {
    const inventory = known ?? (await inventoryOf(output, key));
    return { ...inventory, loose: await listBelow(input, '', key) };
  };
  const subjectOf = (sources: Listed[], inventory?: Inventory): Subject => ({
    key,
    sources,
    async plan() {
      const [archive] = sources;
      if (!archive) return { ...planOutputs(onlyResults([]), []), stored: new Map() };
      const [graded, { etags, summary, loose }] = await together(gradeOnce(archive), surroundings(inventory));
      const plan = planArchive(archive, graded, [...etags.keys()], loose);
      return { ...plan, stored: new Map([...summary, ...(await readListed(output, plan.stages.flat(), etags))]) };
    },
    listAgain: async () => subjectOf(await list()),
  });
  return subjectOf(...(await together(list(), inventoryOf(output, key))));
}

function planArchive(
  archive: Listed,
  graded: FreshlyGraded<Proved>,
  existing: string[],
  loose: Listed[],
): Omit<Plan, 'stored'> {
  const tests = graded.results.filter((result) => result.input !== archive.key);
  const keys = new Set(existing);
  for (const test of tests) {
    if (test.answerName) keys.add(answerKey(test.answerName));
    keys.add(resultKey(test.input));
  }
  for (const { key } of loose.filter((object) => mayBeTest(object.key))) {
    keys.delete(answerKey(answerNameOf(key)));
    keys.delete(resultKey(key));
  }
  const stages = [ANSWERS, RESULTS].map((top) => [...keys].filter((key) => key.startsWith(top)));
  const plan = planOutputs(graded, stages);

  // A current summary implies that every test has its outputs, so none is written while a test is unproved.
  if (plan.unproved.length > 0) return plan;
  const summary: ArchiveSummary | Result =
    tests.length === 0 ? graded.results[0] : { format: 1, input: archive.key, ...summaryOf(graded) };
  const body = asJson({ ...summary, sources: sourcesOf([archive]) });
  return { ...plan, stages: [...plan.stages, [[resultKey(archive.key), body]]] };
}

async function inventoryOf(output: Bucket, key: string): Promise<Inventory> {
  const [summary, ...lists] = await together(
    readOutputs(output, [resultKey(key)]),
    listBelow(output, ANSWERS, key),
    listBelow(output, RESULTS, key),
  );
  return { etags: new Map(lists.flat().map((object) => [object.key, object.etag])), summary };
}

async function listBelow(bucket: Bucket, top: string, key: string): Promise<Listed[]> {
  return vetName(key, 'archive') ? [] : bucket.list(`${top}${key}/`);
}

async function grade(input: Bucket, archive: Listed): Promise<FreshlyGraded<Proved>> {
  const refusal = vetName(archive.key, 'archive');
  if (refusal) return onlyResults([refused(archive.key, refusal)]);
  // Most uploads are plain tests, and their cold starts need not pay for the archive libraries.
  const { gradeArchive } = await import('../../batch/grading/archive/grade-archive.ts');
  return gradeArchive(
    { name: archive.key, size: archive.size, open: (range) => input.open(archive, range) },
    { vetName, solve: readAndProve },
  );
}
