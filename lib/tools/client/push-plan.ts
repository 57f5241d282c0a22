/** Compares a batch on disk with the buckets, to decide what a push has to do. It changes nothing. */
import { mapLimited } from '../../base/concurrency.ts';
import type { Graded } from '../../batch/grading/batch.ts';
import { byKey } from '../../batch/grading/names/letter-case.ts';
import { Finder } from '../../service/pipeline/finder.ts';
import { etagsOf } from '../../service/pipeline/listing.ts';
import type { Buckets, Listed } from '../../service/storage/bucket.ts';
import { type DiskFile, nameOf } from '../disk/files.ts';
import { goneFrom, type Mirror, testsAmong } from './deletions.ts';
import { predictFrom } from './predict.ts';
import { sourcesOfEach, storedGrades } from './results.ts';
import { filesOf, type Selection } from './selection.ts';
import { withStoredUnicodeForms } from './unicode-forms.ts';
import { hasEtag } from './upload.ts';

/** The keys that a push changes. */
export type Changes = Record<'added' | 'replaced' | 'deleted', string[]>;

/** A test or an archive whose outputs are right for these versions of its sources. */
export interface UpToDate {
  sources: Listed[];
  graded: Graded;
}

export interface PushPlan {
  /** Each file is named by its key, in the Unicode form that the bucket uses. */
  selection: Selection;
  /** Expected answers come first, so that each test is graded only once. */
  uploads: [answers: DiskFile[], subjects: DiskFile[]];
  /** Whether one of the uploads is of bytes that the bucket already has, to get its outputs mended. */
  resends: boolean;
  /** The ETags of the files that need no upload. */
  unchanged: Map<string, string>;
  upToDate: Map<string, UpToDate>;
  changes: Changes;
  /** The folder's stored tests that are not on disk, and that this push leaves. */
  notOnDisk: string[];
}

interface Mirroring {
  /** Undefined unless the batch is a folder that could be read whole. */
  mirror: Mirror | undefined;
  /** Whether the keys that are no longer on disk get deleted. */
  deletes: boolean;
}

const HASHES_AT_ONCE = 8;

/** An unchanged test with wrong or missing outputs is uploaded again, to trigger grading. */
export async function planPush(buckets: Buckets, onDisk: Selection, { mirror, deletes }: Mirroring): Promise<PushPlan> {
  const selection = await withStoredUnicodeForms(buckets.input, onDisk);
  const { subjects, answers, others } = selection;
  const files = filesOf(selection);
  const stored = await etagsOf(buckets.input, files.map(nameOf));
  const alike = await alikeAmong(files, stored);
  const upToDate = await upToDateAmong(buckets, selection, alike);

  const unchanged = new Map(alike);
  for (const { name } of subjects) if (!upToDate.has(name)) unchanged.delete(name);
  const needsUpload = ({ name }: DiskFile): boolean => !unchanged.has(name);
  const outdated = others.filter(({ name }) => stored.has(name));

  const keys = [...subjects, ...answers].map(nameOf).sort(byKey);
  const gone = mirror ? await goneFrom(buckets.input, mirror, keys) : [];
  return {
    selection,
    uploads: [[...answers, ...outdated].filter(needsUpload), subjects.filter(needsUpload)],
    resends: unchanged.size < alike.size,
    unchanged,
    upToDate,
    changes: {
      added: keys.filter((key) => !stored.has(key)),
      replaced: [...stored.keys()].filter((key) => !alike.has(key)).sort(byKey),
      deleted: deletes ? gone : [],
    },
    notOnDisk: deletes ? [] : await testsAmong(buckets.output, gone),
  };
}

/** The ETags of those files whose bytes are the stored ones. */
async function alikeAmong(files: DiskFile[], stored: Map<string, string>): Promise<Map<string, string>> {
  const alike = new Map<string, string>();
  await mapLimited(files, HASHES_AT_ONCE, async (file) => {
    const etag = stored.get(file.name);
    if (etag && (await hasEtag(file, etag))) alike.set(file.name, etag);
  });
  return alike;
}

async function upToDateAmong(
  buckets: Buckets,
  selection: Selection,
  alike: Map<string, string>,
): Promise<Map<string, UpToDate>> {
  const keys = selection.subjects.map(nameOf).filter((key) => alike.has(key));
  const sources = await sourcesOfEach(new Finder(buckets.input, keys), keys);
  const grades = await storedGrades(buckets, sources, { predict: predictFrom(filesOf(selection), alike) });
  return new Map([...grades].map(([key, graded]) => [key, { graded, sources: sources.get(key) ?? [] }]));
}
