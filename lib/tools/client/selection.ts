import { basename, resolve } from 'node:path';
import { unopenedArchive } from '../../batch/grading/archive/entry.ts';
import { type Graded, refused } from '../../batch/grading/batch.ts';
import { lostAmong, seriesOf } from '../../batch/grading/lost-tests.ts';
import { withoutGzip } from '../../batch/grading/names/family.ts';
import { isArchive, kindOf, mayBeTest, mayPair } from '../../batch/grading/names/kinds.ts';
import type { Result } from '../../batch/grading/result.ts';
import { leftovers, type Reason } from '../../batch/grading/skipped.ts';
import { sortFiles } from '../../batch/grading/sorting.ts';
import { noTests } from '../../batch/grading/summary.ts';
import { MAX_KEY_BYTES, vetName } from '../../service/pipeline/keys.ts';
import { type DiskBatch, movedInto, readsAlikeUnder } from '../disk/batch.ts';
import { type DiskFile, describeFault } from '../disk/files.ts';
import { archivesOf, ownFiles, readLoose } from '../disk/grade.ts';

/** What a push sends of a batch, each file named by its key. */
export interface Selection {
  prefix: string;
  /** The tests and archives, which each get a result. */
  subjects: DiskFile[];
  answers: DiskFile[];
  /** The keys of the answers that pair with a test on disk. */
  paired: string[];
  /** Files named like tests or answers that are neither. Each is uploaded only if its key already exists. */
  others: DiskFile[];
  /** What is known without the stack: the tests that it would refuse, and the skipped files. */
  known: Graded;
}

const UNUSED_ANSWERS: Reason[] = ['answer-without-test', 'duplicate-answer'];

export async function select(given: DiskBatch, wantedPrefix?: string): Promise<Selection> {
  const batch = await namedAsTest(given);
  const readings = await readLoose(batch);
  const sorted = sortFiles(readings);
  const isOwn = ownFiles(batch, readings);
  const tests = new Map([...sorted.tests].filter(([name]) => isOwn(name)));
  const { skippedCount, skippedFiles } = leftovers([
    ...sorted.skipped.filter(({ name }) => isOwn(name)),
    ...batch.skipped,
  ]);
  const archives = archivesOf(batch);
  if (tests.size + archives.length === 0) throw new Error(noTests('folder', skippedFiles));

  // An answer without a test goes too, since its test may be in the bucket already.
  const strays = sorted.skipped.filter(({ name, reason }) => UNUSED_ANSWERS.includes(reason) && mayPair(name));
  const paired = [...tests.values()].filter((name) => name !== undefined);
  // So does a lost test, so that "status" and a regrade warn of it too.
  const lost = lostAmong(skippedFiles, new Set([...tests.keys()].flatMap((name) => seriesOf(name) ?? [])));
  const used = new Set([...paired, ...strays.map(({ name }) => name), ...lost]);
  const subjects = [...batch.files.filter(({ name }) => tests.has(name)), ...archives];
  const answers = [...batch.files, ...batch.relatives].filter(({ name }) => used.has(name));
  const others = batch.files.filter(
    ({ name, fault }) => !fault && mayPair(name) && !tests.has(name) && !used.has(name),
  );
  const broken = [...subjects, ...answers].find(({ fault }) => fault);
  if (broken) throw new Error(`${describeFault(broken)}, so nothing was uploaded.`);

  const prefix = prefixFor(batch, [...subjects, ...answers], wantedPrefix);
  const refusals: Result[] = [];
  const isTaken = ({ name }: DiskFile): boolean => {
    const unopened = kindOf(name) === 'unopened-archive' ? unopenedArchive(name) : undefined;
    const refusal = unopened ?? vetName(name, isArchive(name) ? 'archive' : 'test');
    if (refusal) refusals.push(refused(name, refusal));
    return !refusal;
  };
  const left = skippedFiles.map(({ name, reason }) => ({ name: prefix + name, reason }));
  return {
    prefix,
    subjects: movedInto(prefix, subjects).filter(isTaken),
    answers: movedInto(prefix, answers).filter(({ name }) => Buffer.byteLength(name) <= MAX_KEY_BYTES),
    paired: paired.map((name) => prefix + name),
    others: movedInto(prefix, others).filter(({ name }) => !vetName(name)),
    known: { results: refusals, ...leftovers(left, skippedCount) },
  };
}

export function filesOf({ subjects, answers, others }: Selection): DiskFile[] {
  return [...subjects, ...answers, ...others];
}

/** A single file is always a test. If the service would not recognise it as one, ".in" is added to its key. */
async function namedAsTest(batch: DiskBatch): Promise<DiskBatch> {
  const [file] = batch.files;
  if (batch.isFolder || isArchive(file.name)) return batch;
  const { tests } = sortFiles(await readLoose({ ...batch, isFolder: true }));
  if (mayBeTest(file.name) && tests.has(file.name)) return batch;
  return { ...batch, files: [{ ...file, name: `${withoutGzip(file.name).replace(/^\.+/, '')}.in` }] };
}

/** The default prefix is the folder's name, adjusted if a name like ".old" or "out" would change how files are read. */
function prefixFor({ root, isFolder }: DiskBatch, files: DiskFile[], given?: string): string {
  const folder = given ?? (isFolder ? basename(resolve(root)).replace(/^\.+/, '') : '');
  const steps = folder.split(given === undefined ? '/' : /[/\\]/).filter((step) => step !== '' && step !== '.');
  const prefix = steps.map((step) => `${step}/`).join('');
  const misread = files.find(({ name }) => !readsAlikeUnder(prefix, name));
  if (!misread) return prefix;
  if (given === undefined) return `${folder}-tests/`;
  throw new Error(`Under "${prefix}", "${misread.name}" would be taken for something else. Choose another --prefix.`);
}
