import { counted, grouped } from '../../../base/counts.ts';
import { LIST_LIMIT } from '../../../batch/grading/skipped.ts';
import type { Lead } from '../../../batch/report/html.ts';
import type { ProgramRun, Row } from '../../../batch/report/row.ts';
import type { Section } from '../../../batch/report/sections.ts';
import { UNMEASURED } from './program-record.ts';

const PROGRAM_VERDICTS: ProgramRun['verdict'][] = ['AC', 'WA', 'TLE', 'MLE', 'RE'];

export function countRuns(runs: ProgramRun[]): [verdict: ProgramRun['verdict'], count: number][] {
  return PROGRAM_VERDICTS.map((name) => [name, runs.filter(({ verdict }) => verdict === name).length]);
}

/** The top of a report on `grade --run`: how the user's program did. */
export function leadFor(rows: Row[], name = ''): Lead {
  const runs = rows.flatMap(({ run }) => run ?? []);
  const rejected = rows.filter(({ run }) => run && run.verdict !== 'AC');
  const tests = counted(runs.length, 'test');
  const headline = `The program ${rejected.length > 0 ? `failed ${grouped(rejected.length)} of` : 'passed'} ${tests}`;
  const caveat = runs.some(({ unmeasured }) => unmeasured) ? UNMEASURED : undefined;
  return {
    sections: [programSection(rejected)],
    program: runs.length > 0 ? { name, headline, counts: countRuns(runs), caveat } : undefined,
  };
}

function programSection(rejected: Row[]): Section {
  return {
    id: 'program',
    title: 'Failed by the program',
    alert: 'The tests that it failed',
    total: rejected.length,
    advice: 'It gave a wrong answer (WA), ran out of time (TLE) or memory (MLE), or crashed (RE).',
    columns: ['Verdict', 'Our answer', 'Note'],
    items: rejected.slice(0, LIST_LIMIT),
    cells: ({ run, answer }: Row) => [`${run?.verdict} in ${run?.seconds.toFixed(2)} s`, answer, run?.message],
  };
}
