import { together } from '../../base/concurrency.ts';
import { mayPair } from '../../batch/grading/names/kinds.ts';
import type { Bucket, Buckets, Listed } from '../storage/bucket.ts';
import { Downloads } from './downloads.ts';
import { Finder, likelyPages, type PageStart } from './finder.ts';
import { readOutputs, type StoredOutputs } from './outputs.ts';
import { outputKeys } from './ownership.ts';
import { planFamily } from './plan-family.ts';
import type { Subject } from './settle.ts';

interface FamilyListing {
  sources: Listed[];
  /** The pages that this listing needed, so that the next can fetch them in parallel. */
  pages: PageStart[];
}

/** Lists the family of an uploaded file. To cut latency, it solves that file and reads its outputs in parallel. */
export async function familySubject({ input, output }: Buckets, key: string): Promise<Subject> {
  const downloads = new Downloads(input);
  const subjectOf = ({ sources, pages }: FamilyListing, alreadyRead: StoredOutputs): Subject => ({
    key,
    sources,
    async plan() {
      const names = sources.map((object) => object.key);
      const reading = readOutputs(output, outputKeys(names).flat(), alreadyRead);
      const [readings, stored] = await together(downloads.readings(sources, sources), reading);
      return { ...planFamily(sources, readings, names), stored };
    },
    listAgain: async () => subjectOf(await listFamily(input, key, pages), new Map()),
  });

  const [listing, stored] = await together(
    listFamily(input, key, likelyPages(key)),
    readOutputs(output, outputKeys([key]).flat()),
    downloads.prefetch(key),
  );
  return subjectOf(listing, stored);
}

async function listFamily(input: Bucket, key: string, pages: PageStart[]): Promise<FamilyListing> {
  const finder = await new Finder(input).fetch(pages);
  const family = await finder.find(key);
  return { sources: family.filter((object) => mayPair(object.key)), pages: finder.pagesUsed() };
}
