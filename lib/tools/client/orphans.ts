/** Finds the outputs that no input owns. List the outputs first, so that the input of each is in the later listing. */
import type { Result } from '../../batch/grading/result.ts';
import { Finder } from '../../service/pipeline/finder.ts';
import { ANSWERS, archivesAbove, keptPartOf, nameIn, RESULTS } from '../../service/pipeline/keys.ts';
import { etagsOf } from '../../service/pipeline/listing.ts';
import { outputKeys, ownersAmong } from '../../service/pipeline/ownership.ts';
import { outputsOf } from '../../service/pipeline/plan.ts';
import type { Bucket, Buckets } from '../../service/storage/bucket.ts';
import { listUnderAnySpelling } from '../../service/storage/prefixes.ts';

/** An answer file whose test or archive has been deleted. */
export interface Orphan {
  input: string;
  /** In the output bucket. */
  key: string;
}

/** The answer files of deleted tests. `current` are the results of the tests under `prefix` that are still there. */
export async function orphansUnder({ input, output }: Buckets, prefix: string, current: Result[]): Promise<Orphan[]> {
  const known = outputsOf(current);
  const unexplainedIn = async (top: string): Promise<string[]> => {
    const listed = await listUnderAnySpelling(output, top + prefix);
    return listed.map(({ key }) => key).filter((key) => !known.has(key) && !key.endsWith('/'));
  };
  const tests = testsNamedBy(await unexplainedIn(RESULTS));
  // A test's answer can be in another folder, as "out/1.txt" is for "in/1.txt".
  const [answersOfTests] = outputKeys(tests);
  const answers = new Set([...(await etagsOf(output, answersOfTests)).keys(), ...(await unexplainedIn(ANSWERS))]);

  const formerOwnerOf = ownersAmong(tests);
  const orphans = await orphansAmong(input, [...answers]);
  return orphans.map((key) => ({ input: formerOwnerOf(key) ?? nameIn(key), key }));
}

async function orphansAmong(input: Bucket, outputs: string[]): Promise<string[]> {
  const ownerOf = ownersAmong(await possibleOwnersOf(input, outputs));
  return outputs.filter((key) => ownerOf(key) === undefined);
}

/** The inputs that the results among these outputs are about, as far as their keys tell. */
export function testsNamedBy(outputs: string[]): string[] {
  return outputs.filter((key) => key.startsWith(RESULTS) && keptPartOf(key) === undefined).map(nameIn);
}

/** Lists every input that could own one of these outputs. */
export async function possibleOwnersOf(input: Bucket, outputs: string[]): Promise<string[]> {
  const names = outputs.map(nameIn);
  // A result or a document is named after its input, and anything may be below an archive.
  const found = new Set((await etagsOf(input, [...names, ...names.flatMap(archivesAbove)])).keys());

  // An answer file belongs to a test of its family.
  const answers = outputs.filter((key) => key.startsWith(ANSWERS)).map(nameIn);
  const finder = new Finder(input, answers);
  for (const answer of answers) {
    for (const { key } of await finder.find(answer)) found.add(key);
  }

  // A result's key that was cut off has only the start of its input's name.
  for (const start of new Set(outputs.flatMap((key) => keptPartOf(key) ?? []))) {
    for (const { key } of await input.list(start)) found.add(key);
  }
  return [...found];
}
