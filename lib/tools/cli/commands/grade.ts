import { basename, resolve } from 'node:path';
import type { FreshlyGraded, Graded } from '../../../batch/grading/batch.ts';
import { type ReadAndSolve, solveContent } from '../../../batch/grading/file.ts';
import { isArchive } from '../../../batch/grading/names/kinds.ts';
import { strictly } from '../../../batch/grading/result.ts';
import type { Test } from '../../../core/input/test-reader.ts';
import { type Solution, solveTest } from '../../../core/solve.ts';
import type { BatchCoverage } from '../../coverage/report.ts';
import { readBatch } from '../../disk/batch.ts';
import { gradeBatch } from '../../disk/grade.ts';
import { printError, runAllSteps } from '../output/exit.ts';
import { withProgress } from '../output/progress.ts';
import { exitCodeFor, showResults } from '../output/table.ts';

interface GradeOptions {
  strict?: boolean;
  json?: boolean;
  report?: string;
  write?: boolean;
  update?: boolean;
  ext?: string;
  coverage?: boolean;
  run?: string;
  timeLimit: number;
  memoryLimit?: number;
}

export async function gradeCommand(path: string, options: GradeOptions): Promise<number> {
  const { strict, run: command, update, ext, report, json } = options;
  const write = options.write || update;
  if (ext && !write) throw new Error('--ext names the answers that --write or --update saves. Add one of those.');
  const batch = readBatch(path);
  if (write && !batch.isFolder && isArchive(basename(path))) {
    throw new Error('Answers cannot be saved inside an archive. Unpack it, and grade the folder.');
  }
  const gradeWith = <S extends Solution>(solve: (test: Test) => S): Promise<FreshlyGraded<S>> =>
    withProgress({ label: 'Grading', total: batch.files.length }, async (progress) => {
      const read: ReadAndSolve<S> = (content) => solveContent(content, solve, strict);
      if (command === undefined) return gradeBatch(batch, read, progress.advance);
      const { gradeAndRun } = await import('./grade-run.ts'); // loaded only for --run
      return gradeAndRun(batch, read, command, options, progress);
    });
  let found: Graded;
  let coverage: BatchCoverage | undefined;
  if (options.coverage) {
    const { coverageOf, surveyor } = await import('../../coverage/coverage.ts');
    const { objectionTo } = await import('../../disk/own-tests.ts');
    const surveyed = await gradeWith(surveyor());
    found = surveyed;
    coverage = { ...coverageOf(surveyed.solutions), path, objection: objectionTo(surveyed.results) };
  } else {
    found = await gradeWith(solveTest);
  }
  const graded = { ...found, results: strict ? found.results.map(strictly) : found.results };
  if (update) {
    const { updateAnswers } = await import('../../disk/update-answers.ts');
    graded.results = await updateAnswers(batch, graded.results, printError);
  }

  await runAllSteps(
    () => showResults(graded, { json, coverage, isUpdated: update }),
    async () => {
      const hasMissing = graded.results.some(({ verdict }) => verdict === 'solved');
      if (!(update ? hasMissing : write)) return;
      const { writeMissingAnswers } = await import('../../disk/write-answers.ts');
      printError(await writeMissingAnswers(batch, graded, ext));
    },
    async () => {
      if (!report) return;
      const { saveReport } = await import('../output/save-report.ts');
      await saveReport(report, graded, { name: basename(resolve(path)), program: command, coverage });
    },
  );
  return exitCodeFor(graded, strict);
}
