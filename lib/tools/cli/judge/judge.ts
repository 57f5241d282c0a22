import { availableParallelism } from 'node:os';
import { basename } from 'node:path';
import { mapLimited } from '../../../base/concurrency.ts';
import { excerpt, visible } from '../../../base/quoting.ts';
import { errorOf } from '../../../base/thrown.ts';
import { isArchive, mayPair } from '../../../batch/grading/names/kinds.ts';
import { Builder } from '../../judge/building/builder.ts';
import { type Case, suiteCases } from '../../judge/cases.ts';
import { findPrograms } from '../../judge/finding/program-files.ts';
import { isSatisfactory, type TestsUsed } from '../../judge/report/program-record.ts';
import { Processors } from '../../judge/running/processors.ts';
import { fromCommand, type Program } from '../../judge/running/program.ts';
import { Runner } from '../../judge/running/runner.ts';
import type { TemporaryFolder } from '../../judge/running/temporary-folder.ts';
import { type Contest, judgeProgram } from '../../judge/standing.ts';
import { EXIT_ATTENTION, EXIT_ERROR, EXIT_OK, errorMessageFor, onInterrupt } from '../output/exit.ts';
import { type Progress, stopProgress, withProgress } from '../output/progress.ts';
import { type Naming, readArguments, refuseIfStudent } from './arguments.ts';
import { type Entrant, findClass, findEntrants } from './entrants.ts';
import { type OutputOptions, presentJudged, recordsOf } from './output.ts';
import { pathsOfTests, readTests, usableTests } from './tests.ts';

interface JudgeOptions extends Naming, OutputOptions {
  all?: boolean;
  expect?: boolean;
  sandbox: boolean;
  jobs?: number;
  timeLimit: number;
  memoryLimit: number;
}

type Build = (entrant: Entrant) => Promise<Program>;

/** Time for shrinking, split among the programs. Their table shows only the number of lights, which shrinks first. */
const SHRINK_SECONDS = 10;
const LEAST_SHRINK_SECONDS = 2.5;

export async function judgeCommand(paths: string[], options: JudgeOptions): Promise<number> {
  const { programs, testsFrom } = readArguments(paths, options);
  const runner = new Runner();
  let present = async (): Promise<void> => {};
  const forget = onInterrupt(() => {
    runner.stop();
    stopProgress();
    return present();
  });

  // Without --tests, it is only a guess that the last path is the tests.
  const before = options.tests ? [] : [options.class ?? programs].flat();
  const { tests, ...used } = await withProgress({ label: 'Reading', logged: true }, () =>
    testsAt(testsFrom, before, runner.folder),
  );
  const found = await withProgress({ label: 'Reading', logged: true }, async () => {
    if (options.class === undefined) return findEntrants(programs, options);
    const ours = [...(testsFrom ?? []).flatMap(pathsOfTests), options.report ?? [], options.save ?? []].flat();
    return findClass(options.class, ours, options.sandbox, runner);
  });
  const { entrants } = found;
  const processors = new Processors(options.jobs ?? availableParallelism());
  const contest: Contest = {
    ...options,
    all: options.all || options.expect || options.class !== undefined,
    tests,
    processors,
    jobs: Math.ceil(processors.count / Math.max(entrants.length, 1)),
    shrinkSeconds: Math.max(SHRINK_SECONDS / entrants.length, LEAST_SHRINK_SECONDS),
  };
  const builder = new Builder(
    runner,
    processors,
    options,
    entrants.flatMap(({ file }) => file ?? []),
  );
  const build: Build = async ({ standing, file }) =>
    file ? builder.build(file) : fromCommand(runner, standing.program, options);

  const judged = { ...found, ...used, contest };
  present = () => presentJudged(judged, options, 'partial');
  await withProgress({ label: 'Judging', logged: true }, (progress) =>
    found.isMany ? judgeMany(entrants, build, contest, progress) : judgeOne(entrants[0], build, contest, progress),
  );
  forget();
  await presentJudged(judged, options, 'complete');
  if (entrants.some(({ standing }) => standing.fault !== undefined)) return EXIT_ERROR;
  return recordsOf(judged).every(isSatisfactory) ? EXIT_OK : EXIT_ATTENTION;
}

async function testsAt(
  testsFrom: string[] | null,
  before: string[],
  folder: TemporaryFolder,
): Promise<TestsUsed & { tests: Case[] }> {
  if (!testsFrom) return { tests: suiteCases(folder), testsFrom, leftOut: [], warnings: [] };
  const [first] = testsFrom;
  const { files, skipped } = findPrograms([first]);
  // What an archive holds is known only once it has been read.
  const isPacked = isArchive(basename(first));
  if (!isPacked) refuseIfStudent(before, first, straysAmong([...files, ...skipped]));
  const graded = await readTests(testsFrom, folder);
  if (isPacked) refuseIfStudent(before, first, straysAmong(graded.skippedFiles));
  return { ...usableTests(graded, testsFrom), testsFrom };
}

function straysAmong(files: { name: string; reason?: string }[]): string[] {
  return files.filter(({ name, reason }) => reason !== 'ignored' && !mayPair(basename(name))).map(({ name }) => name);
}

function judgeOne(entrant: Entrant, build: Build, contest: Contest, progress: Progress): Promise<void> {
  let begun = 0;
  return judgeProgram(
    entrant.standing,
    () => build(entrant),
    contest,
    (step, note = '') => {
      if (step === 'Judging') begun++;
      progress.relabel(step);
      progress.set(begun, step === 'Judging' ? contest.tests.length : 0);
      progress.note(visible(note));
    },
  );
}

/** Runs only a few programs at once, so that after Ctrl-C most rows are either complete or empty. */
async function judgeMany(entrants: Entrant[], build: Build, contest: Contest, progress: Progress): Promise<void> {
  const judgeable = entrants.filter(({ standing }) => standing.unjudged === undefined);
  progress.set(0, judgeable.length);
  await mapLimited(judgeable, contest.processors.count + 1, async (entrant) => {
    const { standing } = entrant;
    const onStep = (): void => progress.note(excerpt(basename(standing.program), 60));
    try {
      await judgeProgram(standing, () => build(entrant), contest, onStep);
    } catch (error) {
      standing.fault = errorMessageFor(errorOf(error));
    }
    progress.advance();
  });
}
