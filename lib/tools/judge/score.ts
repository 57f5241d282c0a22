/**
 * A student gets a score only if all their code is accounted for: every program passes the same number of tests, and no
 * source file is left over. Otherwise a person has to review the submission.
 */

import { excerpt } from '../../base/quoting.ts';
import { recordOf } from './findings.ts';
import { type ProgramRecord, testsRun } from './report/program-record.ts';
import type { Obstacle } from './running/error-text.ts';
import type { Contest, Standing } from './standing.ts';
import { listed, type Submission } from './submission.ts';

const OBSTACLES: Record<Obstacle['kind'], string> = {
  denied: 'It was denied something',
  module: 'It needs something that is not installed',
  file: 'It did not find a file, and ran in the folder of its source',
};

export function recordOfStudent(submission: Submission, contest: Contest): ProgramRecord {
  const { student, programs } = submission;
  const who = { student: student.entry, id: student.id, name: student.name };
  const records = programs.map(({ standing }) => recordOf(standing, contest));
  // A machine error or Ctrl-C leaves no score, and needs no review.
  const unfinished = records.find(({ interrupted, error }) => interrupted || error !== undefined);
  if (unfinished)
    return { ...unfinished, ...who, score: null, verdict: records.length > 1 ? null : unfinished.verdict };

  const reasons = reasonsToReview(submission, records);
  if (reasons.length > 0) {
    const results = programs.map(({ name }, i) => `${excerpt(name, 60)} ${outcomeOf(records[i])}.`);
    const review = [...reasons, ...results].join(' ');
    return { ...recordOf({ program: student.home, unjudged: review }, contest), ...who, score: null, review };
  }
  const [record] = records;
  const score = record.verdict === 'CE' ? 0 : Math.floor((10_000 * record.passed) / testsRun(record)) / 100;
  if (programs.length === 1) return { ...record, ...who, score };
  const choice = `This is the result of ${listed(programs.slice(0, 1))}, and ${listed(programs.slice(1))} got the same score.`;
  return { ...record, ...who, score, choice, reason: record.reason ? `${record.reason} ${choice}` : choice };
}

function reasonsToReview(
  { programs, unreached, problems, doubts, hasData }: Submission,
  records: ProgramRecord[],
): string[] {
  const reasons = [...problems];
  const standings = programs.map(({ standing }) => standing);
  const built = new Set(standings.flatMap(({ builtWith = [] }) => builtWith));
  const leftOver = unreached.filter((name) => !built.has(name)).map((name) => ({ name }));
  if (leftOver.length > 0 && programs.length > 0) reasons.push(`No program was built with ${listed(leftOver)}.`);
  // Under --stress each program runs a different number of tests, so all ACs count as the same outcome.
  const outcomes = new Set(records.map(({ verdict, passed }) => (verdict === 'AC' ? 'all' : passed)));
  if (outcomes.size > 1) reasons.push('The programs do not pass the same number of tests.');
  if (records.every(({ verdict }) => verdict === 'AC')) return reasons;

  const obstacle = standings.flatMap(obstaclesOf).find(({ kind }) => kind !== 'file' || hasData);
  if (obstacle) reasons.push(`${OBSTACLES[obstacle.kind]}: ${excerpt(obstacle.line, 160)}.`);
  return [...reasons, ...doubts];
}

function obstaclesOf({ judging, compileObstacle }: Standing): Obstacle[] {
  return compileObstacle ? [compileObstacle] : [...(judging?.obstacles.values() ?? [])];
}

function outcomeOf(record: ProgramRecord): string {
  if (record.verdict === 'CE') return record.reason?.replace(/^It /, '') ?? '';
  return `passed ${record.passed} of ${testsRun(record)} (${record.verdict})`;
}
