import type { FreshlyGraded } from '../../../batch/grading/batch.ts';
import type { ReadAndSolve } from '../../../batch/grading/file.ts';
import type { ShownBatch } from '../../../batch/report/row.ts';
import type { Solution } from '../../../core/solve.ts';
import type { DiskBatch } from '../../disk/batch.ts';
import { gradeBatch } from '../../disk/grade.ts';
import { batchCases, spooling } from '../../judge/cases.ts';
import { Judging } from '../../judge/judging.ts';
import { countRuns } from '../../judge/report/lead.ts';
import { Processors } from '../../judge/running/processors.ts';
import { type Allowance, fromCommand } from '../../judge/running/program.ts';
import { Runner } from '../../judge/running/runner.ts';
import { onInterrupt, printError } from '../output/exit.ts';
import { tally } from '../output/paint.ts';
import { type Progress, stopProgress } from '../output/progress.ts';

/** `grade --run`: grades a batch, then judges the command on its valid tests, one at a time. */
export async function gradeAndRun<S extends Solution>(
  batch: DiskBatch,
  solve: ReadAndSolve<S>,
  command: string,
  allowance: Allowance,
  progress: Progress,
): Promise<FreshlyGraded<S> & ShownBatch> {
  const runner = new Runner();
  const judging = new Judging(fromCommand(runner, command, allowance), new Processors(1), true);
  const soFar = (): string => tally(countRuns(judging.trials), String);
  const forget = onInterrupt(() => {
    runner.stop();
    stopProgress();
    printError(`Interrupted. The program's verdicts so far: ${soFar() || 'none'}.`);
  });
  const graded = await gradeBatch(batch, spooling(solve, runner.folder), progress.advance);
  const tests = batchCases(graded.solutions);
  progress.relabel('Judging');
  progress.set(0, tests.length);
  await judging.run(tests, 1, () => {
    progress.set(judging.trials.length, tests.length);
    progress.note(soFar());
  });
  forget();
  const runs = new Map(judging.trials.map(({ test, ...run }) => [test.name, run]));
  const results = graded.results.map((result) => ({ ...result, run: runs.get(result.input) }));
  return { ...graded, results };
}
