import { mapLimited } from '../../base/concurrency.ts';
import { combined, type Graded } from '../../batch/grading/batch.ts';
import { byKey } from '../../batch/grading/names/letter-case.ts';
import { leftovers, type Skipped } from '../../batch/grading/skipped.ts';
import { Finder } from '../../service/pipeline/finder.ts';
import { etagsOf } from '../../service/pipeline/listing.ts';
import type { Buckets } from '../../service/pipeline/settle.ts';
import type { Bucket } from '../../service/storage/bucket.ts';
import type { DiskFile } from '../disk/files.ts';
import { nameOf } from '../disk/files.ts';
import { awaitResults, type Waiting } from './await-results.ts';
import { gradedFrom, READS_AT_ONCE, storedGrades } from './results.ts';
import type { Selection } from './selection.ts';
import { hasEtag, upload } from './upload.ts';

const UPLOADS_AT_ONCE = 8;

export interface Transfer {
  /** Expected answers come first, so that each test is graded only once. */
  uploads: [answers: DiskFile[], subjects: DiskFile[]];
  /** The ETags of the files that the bucket has already. */
  unchanged: Map<string, string>;
  /** The keys that are new, and those that get other content. */
  added: string[];
  replaced: string[];
}

/** Works out what to upload. An unchanged test with wrong or missing outputs is uploaded again, to trigger grading. */
export async function transferFor(buckets: Buckets, { subjects, answers, others }: Selection): Promise<Transfer> {
  const files = [...subjects, ...answers, ...others];
  const there = await etagsOf(buckets.input, files.map(nameOf));
  const unchanged = new Map<string, string>();
  await mapLimited(files, UPLOADS_AT_ONCE, async (file) => {
    const etag = there.get(file.name);
    if (etag && (await hasEtag(file, etag))) unchanged.set(file.name, etag);
  });
  const keys = files.map(nameOf).sort(byKey);
  const replaced = keys.filter((key) => there.has(key) && !unchanged.has(key));
  const added = [...subjects, ...answers]
    .map(nameOf)
    .sort(byKey)
    .filter((key) => !there.has(key));

  const same = subjects.map(nameOf).filter((key) => unchanged.has(key));
  const graded = await storedGrades(buckets, same, new Finder(buckets.input, same));
  for (const key of same) if (!graded.has(key)) unchanged.delete(key);

  const differs = ({ name }: DiskFile): boolean => !unchanged.has(name);
  const outdated = others.filter(({ name }) => there.has(name));
  return { uploads: [[...answers, ...outdated].filter(differs), subjects.filter(differs)], unchanged, added, replaced };
}

/** Uploads the files, and returns the ETag of each file of the batch. */
export async function send(
  input: Bucket,
  transfer: Transfer,
  advance?: (bytes: number) => void,
): Promise<Map<string, string>> {
  const etags = new Map(transfer.unchanged);
  for (const files of transfer.uploads) {
    await mapLimited(files, UPLOADS_AT_ONCE, async (file) => etags.set(file.name, await upload(input, file, advance)));
  }
  return etags;
}

export async function deleteKeys(bucket: Bucket, keys: string[]): Promise<void> {
  await mapLimited(keys, READS_AT_ONCE, (key) => bucket.delete(key));
}

interface Pushed extends Graded {
  /** The expected answers that were used, and that this batch does not have. */
  earlier: string[];
}

export async function collect(
  buckets: Buckets,
  selection: Selection,
  etags: Map<string, string>,
  waiting: Waiting,
): Promise<Pushed> {
  const { subjects, paired, known } = selection;
  const names = new Set(subjects.map(nameOf));
  const awaited = new Map([...etags].filter(([key]) => names.has(key)));
  const documents = await awaitResults(buckets, awaited, waiting);
  const parts = await mapLimited(documents, READS_AT_ONCE, (document) => gradedFrom(buckets, document));
  const used = new Set(documents.flatMap((document) => ('counts' in document ? [] : (document.expected?.key ?? []))));
  const left = known.skippedFiles.filter(({ name }) => !used.has(name));
  // A stack on an older release may not recognise every answer name that we do.
  const unpaired = [...new Set(paired)].filter((key) => etags.has(key) && !used.has(key));
  left.push(...unpaired.map((name): Skipped => ({ name, reason: 'answer-without-test' })));
  const skipped = leftovers(left, known.skippedCount - known.skippedFiles.length + left.length);
  return { ...combined([{ ...known, ...skipped }, ...parts]), earlier: [...used].filter((key) => !etags.has(key)) };
}
