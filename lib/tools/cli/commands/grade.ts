import { basename, resolve } from 'node:path';
import type { FreshlyGraded, Graded } from '../../../batch/grading/batch.ts';
import { type ReadAndSolve, solveContent } from '../../../batch/grading/file.ts';
import { isArchive } from '../../../batch/grading/names/kinds.ts';
import { strictly } from '../../../batch/grading/result.ts';
import { withUpdates } from '../../../batch/report/row.ts';
import type { Test } from '../../../core/input/test-reader.ts';
import { type Solution, solveTest } from '../../../core/solve.ts';
import type { BatchCoverage } from '../../coverage/report.ts';
import { type DiskBatch, readBatch } from '../../disk/batch.ts';
import { gradeBatch } from '../../disk/grade.ts';
import { runAllSteps } from '../output/exit.ts';
import { withProgress } from '../output/progress.ts';
import { exitCodeFor, showResults } from '../output/table.ts';
import type { Saved } from './grade-save.ts';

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
  const first = await grade(batch, options);
  let saved: Saved | undefined;
  if (write) {
    const { saveGraded } = await import('./grade-save.ts');
    const gradeAgain = (): Promise<Graded> => gradeWith(readBatch(path), solveTest, { ...options, run: undefined });
    saved = await saveGraded(batch, first.graded, options, gradeAgain);
  }
  const graded = saved?.graded ?? first.graded;
  const updated = update ? saved?.updated : undefined;
  let coverage: BatchCoverage | undefined;
  if (first.coverage) {
    const { objectionTo } = await import('../../disk/own-tests.ts');
    coverage = { ...first.coverage, path, objection: objectionTo(graded.results) };
  }

  await runAllSteps(
    () => showResults(graded, { json, coverage, updated }),
    () => saved?.conclude(),
    async () => {
      if (!report) return;
      const { saveReport } = await import('../output/save-report.ts');
      const { updatedSection } = await import('../../../batch/report/sections.ts');
      const subject = { name: basename(resolve(path)), program: command, coverage };
      await saveReport(report, withUpdates(graded, updated ?? []), {
        ...subject,
        sections: [updatedSection(updated ?? [])],
      });
    },
  );
  return exitCodeFor(graded, strict);
}

async function grade(
  batch: DiskBatch,
  options: GradeOptions,
): Promise<{ graded: Graded; coverage?: Omit<BatchCoverage, 'path' | 'objection'> }> {
  if (!options.coverage) return { graded: await gradeWith(batch, solveTest, options) };
  const { coverageOf, surveyor } = await import('../../coverage/coverage.ts');
  const graded = await gradeWith(batch, surveyor(), options);
  return { graded, coverage: coverageOf(graded.solutions) };
}

async function gradeWith<S extends Solution>(
  batch: DiskBatch,
  solve: (test: Test) => S,
  options: GradeOptions,
): Promise<FreshlyGraded<S>> {
  const { strict, run: command } = options;
  const read: ReadAndSolve<S> = (content) => solveContent(content, solve, strict);
  const task = { label: 'Grading', total: batch.files.length, logged: command !== undefined };
  const graded = await withProgress(task, async (progress) => {
    if (command === undefined) return gradeBatch(batch, read, progress.advance);
    const { gradeAndRun } = await import('./grade-run.ts'); // loaded only for --run
    return gradeAndRun(batch, read, command, options, progress);
  });
  return strict ? { ...graded, results: graded.results.map(strictly) } : graded;
}
