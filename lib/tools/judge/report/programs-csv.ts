import { type Cell, header, lines, number, text } from '../../../batch/report/csv.ts';
import { type ProgramRecord, type TestsUsed, testsRun } from './program-record.ts';

/** A compiler can say more than a spreadsheet's cell holds. */
const LONGEST_MESSAGE = 2000;

/** A row for each program or student. `test` and the four columns after it are all of the first test that failed. */
export function programsCsv(records: ProgramRecord[], { testsFrom, leftOut }: Omit<TestsUsed, 'warnings'>): string {
  const columns: Record<string, (record: ProgramRecord) => Cell> = {
    program: ({ program }) => text(program),
    verdict: ({ verdict }) => verdict ?? undefined,
    passed: ({ passed }) => passed,
    tests: ({ tests }) => tests,
    seconds: ({ seconds }) => seconds,
    megabytes: ({ megabytes }) => megabytes,
    test: ({ failure }) => text(failure?.test),
    lights: ({ failure }) => failure?.original?.lights,
    answer: ({ failure }) => number(failure?.original?.answer),
    printed: ({ failure }) => number(failure?.original?.printed),
    message: ({ failure, error }) =>
      text(((failure?.original ?? failure)?.message ?? error)?.slice(0, LONGEST_MESSAGE)),
    student: ({ student }) => text(student),
    tests_run: testsRun,
    stopped_early: (record) =>
      (record.failure?.original || record.interrupted) && testsRun(record) < record.tests ? 'yes' : 'no',
    reason: ({ reason }) => text(reason),
    smallest_lights: ({ failure }) => failure?.lights,
    smallest_answer: ({ failure }) => number(failure?.answer),
    smallest_printed: ({ failure }) => number(failure?.printed),
    tests_from: () => text(testsFrom?.join(' | ') ?? 'the generated suite'),
    left_out: () => leftOut.length,
    expected: ({ expected }) => expected,
    unmeasured: ({ unmeasured }) => unmeasured?.join(' '),
    // A gradebook matches an id by its exact text, and digits cannot be a formula.
    id: ({ id = '' }) => (/^\d+$/.test(id) ? id : text(id)),
    name: ({ name }) => text(name),
    score: ({ score }) => score ?? undefined,
    review: ({ review }) => text(review),
  };
  const rows = records.map((record) => Object.values(columns).map((cell) => cell(record)));
  return header(Object.keys(columns)) + lines(rows);
}
