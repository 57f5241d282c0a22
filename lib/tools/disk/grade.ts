import { errorOf } from '../../base/thrown.ts';
import { combined, type FreshlyGraded, gradeReadings, onlyResults, refused } from '../../batch/grading/batch.ts';
import { type ReadAndSolve, unpackedContent } from '../../batch/grading/file.ts';
import { composedFamilyOf } from '../../batch/grading/names/family.ts';
import { isArchive, kindOf, mayBeTest } from '../../batch/grading/names/kinds.ts';
import { type Reading, readFile, unreadable } from '../../batch/grading/reading.ts';
import { leftovers } from '../../batch/grading/skipped.ts';
import { type Readings, sortFiles } from '../../batch/grading/sorting.ts';
import { noTests } from '../../batch/grading/summary.ts';
import { brokenLink, InputError } from '../../core/input/errors.ts';
import type { Solution } from '../../core/solve.ts';
import type { DiskBatch } from './batch.ts';
import { type DiskFile, nameOf } from './files.ts';

/** @throws if the batch holds no test. */
export async function gradeBatch<S extends Solution>(
  batch: DiskBatch,
  solve: ReadAndSolve<S>,
  advance?: () => void,
): Promise<FreshlyGraded<S>> {
  const parts = [gradeLoose(batch, await readLoose(batch, solve, advance))];
  for (const file of archivesOf(batch)) {
    const { gradeArchive } = await import('../../batch/grading/archive/grade-archive.ts');
    parts.push(file.fault ? onlyResults([refused(file.name, brokenLink())]) : await gradeArchive(file, { solve }));
    advance?.();
  }
  const graded = combined(parts);
  if (graded.results.length === 0) throw new Error(noTests('folder', graded.skippedFiles));
  return graded;
}

/** The archives that get a result. One in an unsupported format gets a result only if it was given by itself. */
export function archivesOf({ files, isFolder }: DiskBatch): DiskFile[] {
  return files.filter(({ name }) => isArchive(name) && (!isFolder || kindOf(name) === 'archive'));
}

/** Reads every file not in `archivesOf`. Without `solve`, it reads only enough to classify them. */
export async function readLoose<S extends Solution>(
  batch: DiskBatch,
  solve?: ReadAndSolve<S>,
  advance?: () => void,
): Promise<Readings<S>> {
  const readings: Readings<S> = new Map();
  const archives = new Set(archivesOf(batch));
  const withTests = new Set([...batch.files, ...batch.relatives].map(nameOf).filter(mayBeTest).map(composedFamilyOf));
  for (const file of batch.files.filter((each) => !archives.has(each))) {
    const isAlone = !withTests.has(composedFamilyOf(file.name));
    if (batch.isFolder) readings.set(file.name, await readDiskFile(file, solve, isAlone));
    else if (solve) readings.set(file.name, { kind: 'given', outcome: await solve(unpackedContent(file)) });
    else readings.set(file.name, { kind: 'given' });
    advance?.();
  }
  for (const file of batch.relatives) readings.set(file.name, await readDiskFile<S>(file));
  return readings;
}

function gradeLoose<S extends Solution>(batch: DiskBatch, readings: Readings<S>): FreshlyGraded<S> {
  const graded = gradeReadings(readings, { isOwn: ownFiles(batch, readings) });
  return combined([graded, { results: [], ...leftovers(batch.skipped) }]);
}

/** Returns a predicate for the files that the batch reports on. */
export function ownFiles({ relatives }: DiskBatch, readings: Readings): (name: string) => boolean {
  const outside = new Set(relatives.map(({ name }) => name));
  // An unpaired or unreadable answer outside the batch was most likely meant for one of its tests, so report it.
  if (outside.size > 0) {
    for (const { name, reason } of sortFiles(readings).skipped) {
      if (['answer-without-test', 'lfs-pointer', 'unreadable'].includes(reason)) outside.delete(name);
    }
  }
  return (name) => !outside.has(name);
}

export async function readDiskFile<S extends Solution>(
  file: DiskFile,
  solve?: ReadAndSolve<S>,
  isAlone = false,
): Promise<Reading<S>> {
  if (file.fault) return unreadable(brokenLink());
  try {
    return { ...(await readFile(file.name, unpackedContent(file), solve, isAlone)), identity: file.identity };
  } catch (error) {
    const { code, message } = errorOf(error);
    // EACCES is tolerated only on a file that is not named as a test or an answer.
    if (code !== 'EACCES' || mayBeTest(file.name) || kindOf(file.name) === 'answer') throw error;
    return unreadable(new InputError('unreadable', message));
  }
}
