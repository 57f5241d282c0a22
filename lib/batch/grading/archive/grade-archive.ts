import { InputError } from '../../../core/input/errors.ts';
import type { Solution } from '../../../core/solve.ts';
import { type BatchOptions, combined, type FreshlyGraded, gradeReadings, onlyResults, refused } from '../batch.ts';
import type { ReadAndSolve } from '../file.ts';
import { kindOf } from '../names/kinds.ts';
import { noTests } from '../summary.ts';
import { ArchiveError, type ArchiveFile, checkLimits, unopenedArchive } from './entry.ts';
import { entriesOfArchive, type Format, formatByBytes, formatByName } from './formats.ts';
import { readEntries } from './read-entries.ts';

interface ArchiveOptions<S extends Solution> extends Pick<BatchOptions, 'vetName'> {
  solve: ReadAndSolve<S>;
  /** If its files unpack to more, an error is thrown. That is the caller's limit, and no fault of the archive. */
  mostBytes?: number;
}

/**
 * Grades an archive as a folder of its name. If it is unusable as a whole, the only result is an invalid
 * one under the archive's own name. An error of `file` or of `solve` is thrown, never blamed on the archive.
 */
export async function gradeArchive<S extends Solution>(
  file: ArchiveFile,
  options: ArchiveOptions<S>,
): Promise<FreshlyGraded<S>> {
  const graded = await gradeOrRefuse(file, options);
  return graded instanceof InputError ? onlyResults([refused(file.name, graded)]) : graded;
}

/** Tries the format that the name suggests, then the one that the bytes show. That order usually saves a request. */
async function gradeOrRefuse<S extends Solution>(
  file: ArchiveFile,
  options: ArchiveOptions<S>,
): Promise<FreshlyGraded<S> | InputError> {
  if (kindOf(file.name) === 'unopened-archive') return unopenedArchive(file.name);
  const named = formatByName(file);
  const graded = await gradeAs(named, file, options);
  if (!(graded instanceof InputError)) return graded;
  const real = await formatByBytes(file);
  if (real === undefined || real === named) return graded;
  return real instanceof InputError ? real : gradeAs(real, file, options);
}

async function gradeAs<S extends Solution>(
  format: Format,
  file: ArchiveFile,
  options: ArchiveOptions<S>,
): Promise<FreshlyGraded<S> | InputError> {
  // The archive libraries report I/O errors as damage, so I/O errors are recorded here and rethrown.
  const failedReads: unknown[] = [];
  const watched: ArchiveFile = {
    ...file,
    async *open(range): AsyncGenerator<Uint8Array> {
      try {
        yield* file.open(range);
      } catch (error) {
        failedReads.push(error);
        throw error;
      }
    },
  };
  try {
    const graded = await gradeEntries(format, watched, options);
    if (failedReads.length === 0) return graded;
  } catch (error) {
    if (failedReads.length === 0) {
      if (!(error instanceof ArchiveError)) throw error;
      return new InputError(error.code, error.message);
    }
  }
  throw failedReads[0];
}

async function gradeEntries<S extends Solution>(
  format: Format,
  file: ArchiveFile,
  options: ArchiveOptions<S>,
): Promise<FreshlyGraded<S>> {
  const { solve, vetName, mostBytes = Infinity } = options;
  const { readings, unsafe } = await readEntries(() => entriesOfArchive(file, format), solve, mostBytes);
  const prefix = `${file.name}/`;
  const refusals = [...unsafe].map((name) => refused(prefix + name, leavesArchive()));
  const graded = combined([gradeReadings(readings, { prefix, vetName }), onlyResults(refusals)]);
  const tests = graded.results.length + graded.unproved.length;
  checkLimits({ tests });
  if (tests === 0) throw new ArchiveError('no-tests', noTests('archive', graded.skippedFiles, prefix));
  return graded;
}

function leavesArchive(): InputError {
  const message = 'This entry\'s path leaves the archive with "..". Make the archive from inside its folder.';
  return new InputError('unsafe-name', message);
}
