import { join } from 'node:path';
import { counted, grouped } from '../../../base/counts.ts';
import { combined, type FreshlyGraded } from '../../../batch/grading/batch.ts';
import { readAndSolve } from '../../../batch/grading/file.ts';
import { isArchive } from '../../../batch/grading/names/kinds.ts';
import { isSuspicious, LIST_LIMIT, SUSPICIOUS } from '../../../batch/grading/skipped.ts';
import { summaryOf } from '../../../batch/grading/summary.ts';
import type { Solution } from '../../../core/solve.ts';
import { readBatch } from '../../disk/batch.ts';
import { gradeBatch } from '../../disk/grade.ts';
import { batchCases, type Case, type CaseFile, spooling } from '../../judge/cases.ts';
import type { TestsUsed } from '../../judge/report/program-record.ts';
import type { TemporaryFolder } from '../../judge/running/temporary-folder.ts';
import { printError } from '../output/exit.ts';
import { batchWarnings } from '../output/table.ts';

type SpooledBatch = FreshlyGraded<Solution & CaseFile>;

/** Error codes that mean a test could not be read, so it is unknown whether it is valid. */
const UNREADABLE: string[] = [
  'damaged',
  'unsupported-compression',
  'encrypted',
  'broken-link',
  'unreadable',
  'lfs-pointer',
];

/** Grades the batches, and keeps their valid tests in the folder. With several, a name starts with its batch's path. */
export async function readTests(paths: string[], folder: TemporaryFolder): Promise<SpooledBatch> {
  const parts: SpooledBatch[] = [];
  for (const path of paths) {
    const batch = readBatch(path);
    const graded = await gradeBatch(batch, spooling(readAndSolve, folder));
    const named = (name: string): string => (paths.length > 1 ? join(batch.root, name) : name);
    parts.push({
      ...graded,
      results: graded.results.map((result) => ({ ...result, input: named(result.input) })),
      solutions: new Map([...graded.solutions].map(([name, file]) => [named(name), file])),
      skippedFiles: graded.skippedFiles.map((file) => ({ ...file, name: named(file.name) })),
    });
  }
  return combined(parts);
}

/** The path of a batch, and those of its files, since some may lie outside it. */
export function pathsOfTests(path: string): string[] {
  const { files, relatives } = readBatch(path);
  return [path, ...[...files, ...relatives].map((file) => String(file.path))];
}

/**
 * Returns the tests to run and those left out. Problems with the batch are printed, and do not fail a program.
 * @throws if part of the batch could not be read, since a program might fail on that part.
 */
export function usableTests(graded: SpooledBatch, paths: string[]): Omit<TestsUsed, 'testsFrom'> & { tests: Case[] } {
  const invalid = graded.results.flatMap(({ input, error }) => (error ? { name: input, ...error } : []));
  const suspects = graded.skippedFiles.filter(isSuspicious).filter(({ reason }) => reason !== 'answer-without-test');
  const unread = [
    ...invalid.filter(({ name, code }) => UNREADABLE.includes(code) || (isArchive(name) && code !== 'no-tests')),
    ...suspects
      .filter(({ name, reason }) => reason === 'unopened-archive' || name.endsWith('/'))
      .map(({ name, reason }) => ({ name, message: SUSPICIOUS[reason] })),
  ];
  if (unread.length > 0) {
    throw new Error(`"${unread[0].name}" among the tests cannot be read, so nothing was judged. ${unread[0].message}`);
  }
  // The list of skipped files is capped, so an unreadable file may have been cut from it.
  if (graded.skippedFiles.filter(isSuspicious).length >= LIST_LIMIT) {
    throw new Error(
      `${grouped(LIST_LIMIT)} or more files among the tests need mending, so nothing was judged. "late-for-work grade" says why.`,
    );
  }
  const tests = batchCases(graded.solutions);
  if (tests.length === 0) throw new Error(`"${paths[0]}" has no valid test. ${invalid[0].message}`);

  const summary = summaryOf(graded);
  const { mismatch } = summary.counts;
  const warnings = batchWarnings({
    ...summary,
    warnings: summary.warnings.filter(({ code }) => code !== 'missing-answers'),
  });
  if (invalid.length > 0)
    warnings.push(`Left out ${counted(invalid.length, 'invalid test')}; "late-for-work grade" says why.`);
  if (mismatch > 0) {
    warnings.push(
      `The expected answer is wrong for ${counted(mismatch, 'test')}, so ours is used; "late-for-work grade" says which.`,
    );
  }
  for (const line of warnings) printError(line);
  const leftOut = [
    ...invalid.map(({ name, message }) => ({ name, reason: message })),
    ...suspects.map(({ name, reason }) => ({ name, reason: SUSPICIOUS[reason] })),
  ];
  return { tests, leftOut, warnings };
}
