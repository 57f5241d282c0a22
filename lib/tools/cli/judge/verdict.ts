/** What `judge` prints for one program. */

import { readFileSync } from 'node:fs';
import { counted, grouped } from '../../../base/counts.ts';
import { excerpt, visible } from '../../../base/quoting.ts';
import { MEANINGS } from '../../../batch/report/meanings.ts';
import { formatRoad } from '../../../core/input/format.ts';
import { readTest } from '../../../core/input/read-test.ts';
import { solveTest } from '../../../core/solve.ts';
import type { Road } from '../../../core/solver/road.ts';
import { causesOf, INTEGER, recordOf } from '../../judge/findings.ts';
import { isFailed, type Trial } from '../../judge/judging.ts';
import { countRuns } from '../../judge/report/lead.ts';
import { describeTestSource, type FailureRecord, type TestsUsed } from '../../judge/report/program-record.ts';
import { type Attempt, RIGHT_LAST_LINE } from '../../judge/running/attempt.ts';
import type { Failure } from '../../judge/shrinking/failure.ts';
import type { Contest, Standing } from '../../judge/standing.ts';
import { paint, tally } from '../output/paint.ts';
import { tripLines } from '../output/trip.ts';
import { wrapped } from '../output/wrap.ts';

/** How much fits on one screen. */
const SHOWN = { lights: 10, stops: 4, failures: 4, compiler: 30, width: 400 };

export function standingLines(standing: Standing, contest: Contest, used: TestsUsed, saving: boolean): string[] {
  const { compileError, judging } = standing;
  if (compileError !== undefined) {
    const none = `It ran none of the ${counted(contest.tests.length, 'test')} ${describeTestSource(used)}.`;
    return [...compilerLines(compileError), '', ...wrapped(none)];
  }
  const { timeLimit, memoryLimit } = contest;
  const record = recordOf(standing, contest);
  const passed = `${grouped(record.passed)} of ${counted(record.tests, 'test')} ${describeTestSource(used)}`;
  const lines = record.interrupted ? [`Interrupted, having passed ${passed}.`] : [];
  if (judging?.failure && record.failure) {
    const { failure, trials, all } = judging;
    const { verdict } = failure.original.attempt;
    const limits: Record<string, string> = { TLE: ` (over ${timeLimit} s)`, MLE: ` (over ${memoryLimit} MB)` };
    lines.push(`${paint(verdict)}: ${MEANINGS[verdict]}${limits[verdict] ?? ''} on ${visible(failure.test.name)}.`);
    const stopped = !all && trials.length < record.tests;
    lines.push(
      stopped
        ? `Judging stopped there, at test ${grouped(trials.length)} of ${grouped(record.tests)} ${describeTestSource(used)}. --all runs the rest.`
        : `Passed ${passed}.`,
    );
    if (record.failed.length > 1) lines.push(othersFailed(trials));
    return [...lines.flatMap(wrapped), '', ...failureLines(failure, record.failure, saving)];
  }
  if (record.interrupted) return lines;
  const time = `Slowest: ${record.seconds.toFixed(2)} of ${timeLimit} s.`;
  return wrapped(`${paint('AC')}: passed ${passed}. ${time}${memoryLine(record.megabytes, memoryLimit)}`);
}

function compilerLines(words: string): string[] {
  const lines = words.split('\n');
  const rest = lines.length > SHOWN.compiler ? [`and ${counted(lines.length - SHOWN.compiler, 'more line')}`] : [];
  return [
    `${paint('CE')}: the program does not compile.`,
    '',
    ...lines.slice(0, SHOWN.compiler).map(plainLine),
    ...rest,
  ];
}

function memoryLine(megabytes: number | undefined, limit: number): string {
  if (megabytes === undefined) return '';
  if (megabytes <= limit) return ` Most memory: ${megabytes} of ${limit} MB.`;
  return ` Most memory: ${megabytes} MB, with what its runtime or sanitizer may take beyond the ${limit}.`;
}

function othersFailed(trials: Trial[]): string {
  const others = trials.filter(isFailed).slice(1);
  const names = others.slice(0, SHOWN.failures).map(({ test }) => visible(test.name));
  const more = others.length > names.length ? ` and ${others.length - names.length} more, which --json lists` : '';
  return `In all: ${tally(countRuns(trials))}. It also failed ${names.join(', ')}${more}.`;
}

function failureLines(
  failure: Failure,
  { notes = [], errors = [], warnings = [] }: FailureRecord,
  saving: boolean,
): string[] {
  const { file, attempt } = failure.smallest;
  const { road } = readTest(readFileSync(file.path));
  const solution = solveTest({ road, warnings: [] }, { explain: true });
  // A plain wrong answer is shown below, with the right one.
  const own = attempt.verdict === 'WA' && attempt.manner !== RIGHT_LAST_LINE ? [] : [attempt.message ?? []].flat();
  const paragraphs = [
    [...own, ...causesOf(failure)].map(visible).flatMap(wrapped),
    testLines(failure, road, saving),
    [...printedLines(attempt), `The right answer is  ${solution.answer}`, ...notes.flatMap(wrapped)],
    attempt.verdict === 'TLE' ? [] : quoted('The best trip:', tripLines(solution, SHOWN.stops)),
    quoted('The end of its standard error:', errors),
    quoted('The compiler warned:', warnings),
  ];
  return paragraphs.filter((lines) => lines.length > 0).flatMap((lines, i) => (i === 0 ? lines : ['', ...lines]));
}

function testLines({ original, smallest, form }: Failure, road: Road, saving: boolean): string[] {
  const lights = original.file.n;
  const n = road.green.length;
  let title = `The test has ${counted(n, 'light')}${form ? ', and its numbers are these' : ''}`;
  if (smallest !== original) {
    title = `The smallest test found that fails in the same way has ${counted(n, 'light')}`;
    if (n < lights) title += `, down from ${grouped(lights)}`;
  }
  if (n <= SHOWN.lights) return quoted(`${title}:`, formatRoad(road).trimEnd().split('\n'));
  return wrapped(`${title}, too many to show.${saving ? '' : ' --save DIR writes it.'}`);
}

function printedLines({ printed, lineCount, outputLines }: Attempt): string[] {
  if (lineCount > 1) return quoted(`The program printed ${counted(lineCount, 'line')}:`, outputLines);
  const shown = INTEGER.test(printed) ? printed : excerpt(printed, 60);
  return [`The program printed  ${printed ? shown : 'nothing'}`];
}

/** Nothing if there are no lines. */
function quoted(title: string, lines: string[]): string[] {
  return lines.length === 0 ? [] : [...wrapped(title), ...lines.map((line) => `    ${plainLine(line)}`)];
}

function plainLine(line: string): string {
  return visible(line.replaceAll('\t', '    ').slice(0, SHOWN.width));
}
