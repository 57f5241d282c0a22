import { together } from '../../base/concurrency.ts';
import { type FreshlyGraded, onlyResults, refused } from '../../batch/grading/batch.ts';
import { readAndProve } from '../../batch/grading/file.ts';
import type { Proved } from '../../core/proof/prove.ts';
import type { Bucket, Buckets, Listed } from '../storage/bucket.ts';
import { ANSWERS, documentKey, RESULTS, resultKey, vetName } from './keys.ts';
import { etagsOf } from './listing.ts';
import { readListed } from './outputs.ts';
import { isUsableArchive } from './ownership.ts';
import { planOutputs } from './plan.ts';
import { planArchive } from './plan-archive.ts';
import type { Subject } from './settle.ts';

/** What is stored under the names of some archives. */
export interface Surroundings {
  /** The ETags of their outputs. */
  etags: Map<string, string>;
  /** The files of any real folders that have those names. */
  loose: string[];
}

/** What the archives of a regrade's shard share. An upload has none of it. */
interface Shared {
  /** Lists the archive. Each call but the first must make a fresh listing. */
  list?(isFirst: boolean): Promise<Listed[]>;
  /** Serves the first plan. */
  surroundings?: Surroundings;
  /** Gives up on an archive that unpacks to more than its size suggests, as one with gzipped files in it can. */
  isCapped?: boolean;
}

/** Deflate packs no more bytes than this into one. */
export const MOST_DEFLATED = 1032;

/** Lists an archive and its outputs. */
export async function archiveSubject(buckets: Buckets, key: string, shared: Shared = {}): Promise<Subject> {
  const { input, output } = buckets;
  const { list = async () => (await input.page(key, '', 1)).objects, isCapped } = shared;
  /** Caches the latest grading, by the archive's ETag. */
  let grading: { etag: string; graded: FreshlyGraded<Proved> } | undefined;
  const gradeOnce = async (archive: Listed): Promise<FreshlyGraded<Proved>> => {
    if (grading?.etag !== archive.etag) grading = { etag: archive.etag, graded: await grade(input, archive, isCapped) };
    return grading.graded;
  };
  const subjectOf = (listed: Listed[], known?: Partial<Surroundings>): Subject => {
    const sources = listed.filter((object) => object.key === key);
    return {
      key,
      sources,
      async plan() {
        const [archive] = sources;
        if (!archive) return { ...planOutputs(onlyResults([]), []), stored: new Map() };
        const [graded, { etags, loose }] = await together(gradeOnce(archive), surroundingsOf(buckets, [key], known));
        const beside = loose.filter((name) => name.startsWith(`${key}/`));
        const plan = planArchive(archive, graded, [...etags.keys()], beside);
        return { ...plan, stored: await readListed(output, plan.stages.flat(), etags) };
      },
      listNeighbours: () => listLoose(input, [key]),
      listAgain: async () => subjectOf(await list(false)),
    };
  };
  if (shared.surroundings) return subjectOf(await list(true), shared.surroundings);
  const [listed, etags] = await together(list(true), listOutputsOf(output, [key]));
  return subjectOf(listed, { etags });
}

/** The loose files are listed after the outputs, so that each loose file that has an output is seen. */
export async function surroundingsOf(
  { input, output }: Buckets,
  archives: string[],
  known: Partial<Surroundings> = {},
): Promise<Surroundings> {
  const etags = known.etags ?? (await listOutputsOf(output, archives));
  return { etags, loose: known.loose ?? (await listLoose(input, archives)) };
}

/** The files of any real folders that have the names of these archives. */
export async function listLoose(input: Bucket, archives: string[]): Promise<string[]> {
  return [...(await etagsOf(input, foldersIn('', archives))).keys()];
}

async function listOutputsOf(output: Bucket, archives: string[]): Promise<Map<string, string>> {
  const listings = await together(
    etagsOf(output, foldersIn(ANSWERS, archives)),
    etagsOf(output, [...foldersIn(RESULTS, archives), ...archives.map(resultKey)]),
    etagsOf(output, archives.filter(isUsableArchive).map(documentKey)),
  );
  return new Map(listings.flatMap((listing) => [...listing]));
}

function foldersIn(top: string, archives: string[]): string[] {
  return archives.filter(isUsableArchive).map((key) => `${top}${key}/`);
}

async function grade(input: Bucket, archive: Listed, isCapped = false): Promise<FreshlyGraded<Proved>> {
  const refusal = vetName(archive.key, 'archive');
  if (refusal) return onlyResults([refused(archive.key, refusal)]);
  // Most uploads are plain tests, and their cold starts need not pay for the archive libraries.
  const { gradeArchive } = await import('../../batch/grading/archive/grade-archive.ts');
  return gradeArchive(
    { name: archive.key, size: archive.size, open: (range) => input.open(archive, range) },
    { vetName, solve: readAndProve, mostBytes: isCapped ? archive.size * MOST_DEFLATED : undefined },
  );
}
