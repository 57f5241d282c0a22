import { counted } from '../../base/counts.ts';
import { CompileError } from './building/builder.ts';
import { type Case, stressCases } from './cases.ts';
import { isFailed, Judging } from './judging.ts';
import { type Obstacle, obstacleIn } from './running/error-text.ts';
import type { Program } from './running/program.ts';
import { type Effort, FailureAnalysis } from './shrinking/failure.ts';

/** The settings that all programs share. */
export interface Contest extends Effort {
  tests: Case[];
  timeLimit: number;
  memoryLimit: number;
  all?: boolean;
  /** Seconds of fresh tests, after the others. */
  stress?: number;
}

/** What is known of a program so far. */
export interface Standing {
  program: string;
  /** Why there is nothing to judge. */
  unjudged?: string;
  /** With `--expect`: the folder that says what it must do. */
  expected?: string;
  compileError?: string;
  compileObstacle?: Obstacle;
  /** The student's other files that the build used, even if it failed. */
  builtWith?: string[];
  judging?: Judging;
  /** Why the machine could not judge it. */
  fault?: string;
  isFinished?: boolean;
}

/** Called with each program's progress. */
type OnStep = (step: 'Compiling' | 'Judging' | 'Stressing' | 'Shrinking', note?: string) => void;

/** Takes a program from its build to its smallest failing test, and keeps its standing up to date. */
export async function judgeProgram(
  standing: Standing,
  build: () => Promise<Program>,
  contest: Contest,
  onStep: OnStep,
): Promise<void> {
  const { tests, processors, jobs, all = false, stress } = contest;
  onStep('Compiling');
  let program: Program;
  try {
    program = await build();
  } catch (error) {
    if (!(error instanceof CompileError)) throw error;
    standing.compileError = error.message;
    standing.compileObstacle = obstacleIn(error.message);
    standing.builtWith = error.builtWith;
    standing.isFinished = true;
    return;
  }
  standing.builtWith = program.builtWith;
  const judging = new Judging(program, processors, all);
  standing.judging = judging;
  await judging.run(tests, jobs, ({ name }) => onStep('Judging', name));
  if (stress && !judging.failure) {
    await judging.runEach(stressCases(program.runner.folder, stress), jobs, ({ name }) => onStep('Stressing', name));
  }
  if (judging.failure) {
    onStep('Shrinking');
    const passedAny = !judging.trials.every(isFailed);
    const analysis = new FailureAnalysis(program, contest, judging.failure);
    await analysis.run(passedAny, (lights) => onStep('Shrinking', counted(lights, 'light')));
  }
  standing.isFinished = true;
}
