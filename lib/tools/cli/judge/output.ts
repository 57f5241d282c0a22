/** What `judge` prints and writes at its end. */
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { shellWord, visible } from '../../../base/quoting.ts';
import { LIST_LIMIT } from '../../../batch/grading/skipped.ts';
import { saveAs } from '../../disk/save.ts';
import { writeTests } from '../../disk/write-tests.ts';
import { recordOf } from '../../judge/findings.ts';
import { type ProgramRecord, type TestsUsed, UNMEASURED } from '../../judge/report/program-record.ts';
import { programsCsv } from '../../judge/report/programs-csv.ts';
import { programsPage } from '../../judge/report/programs-page.ts';
import { failureFiles, failuresIn, shortNames, TEST_FILE } from '../../judge/save-failures.ts';
import { recordOfStudent } from '../../judge/score.ts';
import type { Contest, Standing } from '../../judge/standing.ts';
import { printChanged } from '../output/changes.ts';
import { print, printError, runAllSteps } from '../output/exit.ts';
import { isCsv } from '../output/save-report.ts';
import { wrapped } from '../output/wrap.ts';
import type { Entrants } from './entrants.ts';
import { standingsLines } from './standings.ts';
import { standingLines } from './verdict.ts';

export interface OutputOptions {
  stress?: number;
  save?: string;
  report?: string;
  json?: boolean;
}

interface Judged extends Entrants, TestsUsed {
  contest: Contest;
}

/** Results are partial after Ctrl-C, and then no existing file is replaced. */
type Extent = 'complete' | 'partial';

export function recordsOf({ entrants, submissions, contest }: Judged): ProgramRecord[] {
  if (submissions) return submissions.map((submission) => recordOfStudent(submission, contest));
  return entrants.map(({ standing }) => recordOf(standing, contest));
}

export function presentJudged(judged: Judged, options: OutputOptions, extent: Extent): Promise<void> {
  const { report, save } = options;
  const records = recordsOf(judged);
  return runAllSteps(
    () => print(`${options.json ? jsonOf(judged, records) : screenOf(judged, records, options).join('\n')}\n`),
    () => report !== undefined && saveProgramsReport(report, judged, records, extent),
    () => save !== undefined && saveFailures(save, judged, extent),
  );
}

function jsonOf({ isMany, skipped, testsFrom, leftOut, aboutClass }: Judged, records: ProgramRecord[]): string {
  const document = isMany ? { format: 1, programs: records, skipped: skipped.slice(0, LIST_LIMIT) } : records[0];
  return JSON.stringify({ ...document, ...aboutClass, testsFrom, leftOut });
}

function screenOf(judged: Judged, records: ProgramRecord[], { save, stress }: OutputOptions): string[] {
  const { entrants, isMany, contest, testsFrom } = judged;
  const lines = isMany
    ? standingsLines(records, judged, contest)
    : standingLines(entrants[0].standing, contest, judged, save !== undefined);
  if (records.some(({ unmeasured }) => unmeasured)) lines.push(...wrapped(UNMEASURED));
  if (testsFrom && records.some(({ verdict }) => verdict === 'AC')) {
    const coverage = `"late-for-work grade ${visible(shellWord(testsFrom[0]))} --coverage" says what they leave untried`;
    lines.push(
      ...wrapped(
        `A wrong program can pass weak tests: ${coverage}${stress ? '' : ', and --stress 10 tries fresh ones'}.`,
      ),
    );
  }
  return lines;
}

async function saveProgramsReport(
  file: string,
  judged: Judged,
  records: ProgramRecord[],
  extent: Extent,
): Promise<void> {
  if (extent === 'partial' && statSync(file, { throwIfNoEntry: false })?.isFile()) {
    printError(`Kept the earlier "${file}", since this run was interrupted.`);
    return;
  }
  const names = judged.submissions?.map(({ student }) => student.name) ?? namesOf(judged);
  const page = (): string =>
    programsPage({
      ...judged,
      entries: records.map((record, i) => ({ name: names[i], record })),
      tests: judged.contest.tests.map(({ name }) => name),
      skipped: judged.skipped.filter(({ reason }) => reason !== 'ignored').map(({ name }) => name),
    });
  await saveAs(file, isCsv(file) ? programsCsv(records, judged) : page());
}

async function saveFailures(folder: string, judged: Judged, extent: Extent): Promise<void> {
  const { isMany } = judged;
  const places = savingPlaces(judged).map(([name, standing]) => ({ place: join(folder, name), standing }));
  const files = new Map(
    places.flatMap(({ place, standing }) => {
      const own = isMany || standing.judging?.failure ? failureFiles(place, standing) : [];
      return extent === 'partial' && own.some(([path]) => existsSync(path)) ? [] : own;
    }),
  );
  if (files.size > 0) {
    await writeTests(folder, files, (paths) => printChanged('Replaced', paths));
    if (isMany) printError(`Saved a folder in "${folder}" for each program that fails.`);
    else printError(`Saved the test as "${join(folder, TEST_FILE)}", with its answer and its diagram beside it.`);
  }
  const earlier = places.flatMap(({ place }) => failuresIn(place)).filter((path) => !files.has(path));
  printChanged('Kept', earlier, ' that this run did not save');
}

/** Each program's path, without the folders that all share. */
function namesOf({ entrants, isMany }: Judged): string[] {
  const programs = entrants.map(({ standing }) => standing.program);
  return isMany ? shortNames(programs) : programs;
}

/** The folder for each program's failure. A student with several programs has one for each inside their own. */
function savingPlaces(judged: Judged): [folder: string, standing: Standing][] {
  const { entrants, submissions, isMany } = judged;
  if (!submissions) {
    const names = isMany ? namesOf(judged) : [''];
    return entrants.map(({ standing }, i) => [names[i], standing]);
  }
  return submissions.flatMap(({ student, programs }) =>
    programs.map(({ name, standing }): [string, Standing] => [
      join(student.entry, programs.length > 1 ? name : ''),
      standing,
    ]),
  );
}
