/** What `judge` prints for several programs. */

import { counted, grouped } from '../../../base/counts.ts';
import { visible } from '../../../base/quoting.ts';
import { MEANINGS } from '../../../batch/report/meanings.ts';
import type { FoundPrograms } from '../../judge/finding/program-files.ts';
import {
  classInWords,
  describeTestSource,
  isSatisfactory,
  type ProgramRecord,
  reviewsFirst,
  shownScore,
  type TestsUsed,
  testsRun,
} from '../../judge/report/program-record.ts';
import type { Contest } from '../../judge/standing.ts';
import { type Column, formatColumns } from '../output/columns.ts';
import { tally } from '../output/paint.ts';
import { wrapped } from '../output/wrap.ts';
import type { Entrants } from './entrants.ts';

const SHOWN_SKIPPED = 20;
const SKIP_NOTES: Record<string, string> = {
  unreadable: ' (it cannot be read)',
  'no-expectation': ' (its folder does not say what to expect)',
};

export function standingsLines(
  inOrder: ProgramRecord[],
  about: TestsUsed & Pick<Entrants, 'skipped' | 'aboutClass'>,
  { all, tests }: Contest,
): string[] {
  const records = reviewsFirst(inOrder, (record) => record);
  const isClass = about.aboutClass !== undefined;
  const ran = (record: ProgramRecord): boolean => testsRun(record) > 0;
  const columns: Column<ProgramRecord>[] = [
    { title: 'SCORE', cell: shownScore, right: true },
    { title: 'VERDICT', cell: ({ verdict }) => verdict ?? '-' },
    { title: 'PASSED', cell: (each) => (all && ran(each) ? `${each.passed}/${testsRun(each)}` : ''), right: true },
    { title: 'FAILS ON', cell: ({ failure }) => failure?.test },
    { title: 'TIME', cell: (each) => (ran(each) ? `${each.seconds.toFixed(2)} s` : ''), right: true },
    { title: 'MEMORY', cell: ({ megabytes }) => megabytes && `${megabytes} MB`, right: true },
    { title: 'LIGHTS', cell: ({ failure }) => failure?.lights && grouped(failure.lights), right: true },
    { title: 'ID', cell: ({ id, name }) => (id === name ? undefined : id) },
    { title: isClass ? 'STUDENT' : 'PROGRAM', cell: ({ name, program }) => name ?? program },
  ];
  const [titles, ...rows] = formatColumns(records, columns);
  const outcomes = records.map(({ review, verdict }) => (review ? 'to review' : (verdict ?? 'not judged')));
  const counts = ['to review', ...Object.keys(MEANINGS), 'not judged'].map((name): [string, number] => [
    name,
    outcomes.filter((outcome) => outcome === name).length,
  ]);
  const prose = [
    ...(about.aboutClass ? classInWords(about.aboutClass) : []),
    `Judged on ${counted(tests.length, 'test')} ${describeTestSource(about)}.`,
    `${counted(records.length, isClass ? 'student' : 'program')}: ${tally(counts)}.`,
    ...expectationLines(records),
  ];
  if (records.some(({ failure }) => failure?.lights)) {
    prose.push('LIGHTS is the size of the smallest failing test found. The page of --report FILE.html shows it.');
  }
  return [
    titles,
    ...records.flatMap((record, i) => [rows[i], ...noteOn(record)]),
    '',
    ...skippedLines(about.skipped),
    ...prose.flatMap(wrapped),
  ];
}

/** The note printed below a row, if it needs one. */
function noteOn({ verdict, error, unjudged, unexpected, reason, choice }: ProgramRecord): string[] {
  const note = verdict === 'CE' ? reason : (error ?? unjudged ?? unexpected ?? choice);
  return note === undefined ? [] : wrapped(`    ${visible(note)}`);
}

function expectationLines(records: ProgramRecord[]): string[] {
  if (records[0].expected === undefined) return [];
  const others = records.filter((record) => !isSatisfactory(record));
  if (others.length === 0) return ['Each does what its folder says.'];
  return [
    'These do not do what their folders say, or were not judged to the end:',
    ...others.map(({ program }) => `    ${visible(program)}`),
  ];
}

/** Hidden files and other clutter are listed only in the JSON. */
function skippedLines(skipped: FoundPrograms['skipped']): string[] {
  const files = skipped.filter(({ reason }) => reason !== 'ignored');
  if (files.length === 0) return [];
  const lines = files
    .slice(0, SHOWN_SKIPPED)
    .map(({ name, reason }) => `    ${visible(name)}${SKIP_NOTES[reason] ?? ''}`);
  if (files.length > SHOWN_SKIPPED) {
    lines.push(`    and ${grouped(files.length - SHOWN_SKIPPED)} more, which --json lists`);
  }
  const hasProgram = files.some(({ reason }) => reason === 'no-expectation');
  const which = hasProgram ? '' : ` that ${files.length === 1 ? 'is' : 'are'} no program`;
  return [`Skipped ${counted(files.length, 'file')}${which}:`, ...lines];
}
