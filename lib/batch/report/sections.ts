import { counted, grouped } from '../../base/counts.ts';
import { DEVIATIONS } from '../../core/input/deviations.ts';
import { filesWarnedOf } from '../grading/batch-warnings.ts';
import { fileOf, folderOf } from '../grading/names/family.ts';
import {
  isSuspicious,
  LIST_LIMIT,
  type Reason,
  type Skipped,
  SUSPICIONS,
  SUSPICIOUS,
  type Suspicion,
} from '../grading/skipped.ts';
import { updateAdvice } from '../grading/update-advice.ts';
import type { Grade, Row, UpdatedAnswer } from './row.ts';
import type { Report } from './tally.ts';

interface Item {
  input: string;
}

/** One table of a report's page. */
export interface Section {
  id: string;
  title: string;
  /** The line in the page's header, if this section needs attention. */
  alert?: string;
  /** It lists files, and not tests. */
  ofFiles?: boolean;
  /** The page's headline, if this is the most urgent alert. Without it, the headline is "Needs attention". */
  concern?: string;
  total: number;
  advice: string;
  columns: string[];
  items: Item[];
  cells(item: Item): (string | number | undefined)[];
}

const CHANGES = {
  columns: ['Before', 'After'],
  cells: ({ before, after }: Report['changed'][number]): string[] => [gradeInWords(before), gradeInWords(after)],
};

function gradeInWords({ answer, verdict }: Grade): string {
  return `${answer ?? 'no answer'} (${verdict ?? 'no result'})`;
}

export function changedSection(items: Report['changed'], total: number, mended = 'They have been replaced.'): Section {
  return {
    ...CHANGES,
    id: 'changed',
    title: 'Changed answers',
    alert: `${counted(total, 'test')} changed answer or verdict`,
    total,
    advice: `What was stored was different. ${mended} Judge again whatever was judged against the old ones.`,
    items,
  };
}

/** What `grade --update` replaced. The user asked for that, so it is no alert. */
export function updatedSection(updated: UpdatedAnswer[]): Section {
  return {
    id: 'updated',
    title: 'Updated answers',
    total: updated.length,
    advice: 'These expected answers were replaced with ours. Judge again whatever was judged against the old ones.',
    columns: ['Answer file', 'Before', 'After'],
    items: updated.slice(0, LIST_LIMIT),
    cells: ({ input, key, before, after }: UpdatedAnswer) => [beside(input, key), before, after],
  };
}

/** Most urgent first. */
export function sectionsOf({ counts, dryRun, ...lists }: Report): Section[] {
  const reasons = { columns: ['Why'], cells: ({ message }: Row) => [message] };
  const mended = dryRun ? 'A real run will mend them.' : 'They have been mended.';
  return [
    changedSection(lists.changed, counts.changed, mended),
    {
      id: 'mismatches',
      title: 'Mismatches',
      alert: `${counted(counts.mismatch, 'test')} did not match the expected answer`,
      total: counts.mismatch,
      advice: [
        'The expected answer is not ours. Correct its file, or the test.',
        ...updateAdvice(lists.mismatches),
      ].join(' '),
      columns: ['Our answer', 'Expected', 'Answer file', 'Note'],
      items: lists.mismatches,
      cells: ({ input, answer, expected, answerFile, message }: Row) => [
        answer,
        expected,
        beside(input, answerFile),
        message,
      ],
    },
    {
      ...reasons,
      id: 'invalid',
      title: 'Invalid tests',
      alert: counted(counts.invalid, 'invalid test'),
      total: counts.invalid,
      advice: 'These have no answer until they are corrected.',
      items: lists.invalid,
    },
    {
      ...reasons,
      id: 'failures',
      title: 'Failures',
      alert: `${counted(counts.failed, 'test')} could not be graded`,
      total: counts.failed,
      advice: "The fault was not the test's. Mend the cause and run again.",
      items: lists.failures,
    },
    {
      id: 'shared',
      title: 'Shared answer names',
      alert: `${counted(counts.sharedAnswers, 'test')} with a shared answer name`,
      total: counts.sharedAnswers,
      advice:
        'The answer file belongs to the name that sorts first, with .dat and .tst last. Rename or delete the others.',
      columns: ['Shares with'],
      items: lists.sharedAnswers,
      cells: ({ sharesAnswerWith }: Row) => [sharesAnswerWith?.join(', ')],
    },
    {
      ...CHANGES,
      id: 'repaired',
      title: 'Missing outputs',
      total: counts.repaired,
      advice: `An answer or a result was missing. ${mended}`,
      items: lists.repaired,
    },
  ];
}

/** A file's name, without its folder if that is the test's own. */
function beside(test: string, file?: string): string | undefined {
  return file !== undefined && folderOf(file) === folderOf(test) ? fileOf(file) : file;
}

/** One for each way in which tests differ from the contest format. */
export function formatSections({ formatWarnings }: Report): Section[] {
  return formatWarnings.map(({ code, count, tests }) => ({
    ...listOf(tests, code, `Warning ${code}`, DEVIATIONS[code]),
    total: count,
    alert: `Warning ${code}, in ${counted(count, 'test')}`,
    concern: 'Some tests are not in the contest format',
  }));
}

const ANSWER_TITLES = {
  'missing-answers': 'Tests without an expected answer',
  'text-in-answer': 'Tests with text in the expected answer',
};

/** One for each warning about expected answers, with the tests that it is about. */
export function answerSections({ answerWarnings, warnings }: Report): Section[] {
  return answerWarnings.map(({ code, count, tests }) => ({
    ...listOf(tests, code, ANSWER_TITLES[code], warnings.find((each) => each.code === code)?.message ?? ''),
    total: count,
    alert: `${ANSWER_TITLES[code]}: ${grouped(count)}`,
    concern: 'Check the expected answers',
  }));
}

/** A section of nothing but names. */
export function listOf(names: string[], id: string, title: string, advice: string): Section {
  const items = names.slice(0, LIST_LIMIT).map((input) => ({ input }));
  return { id, title, advice, total: names.length, columns: [], items, cells: () => [] };
}

/** A phrase for each kind of finding that needs attention. */
export function alertsOf(report: Report): string[] {
  return [...sectionsOf(report), ...suspiciousSections(report)].flatMap(
    ({ total, alert }) => (total > 0 && alert) || [],
  );
}

const SKIPPED_TITLES: Record<Suspicion | 'lost-test', string> = {
  'answer-without-test': 'Answers without a test',
  'looks-like-a-test': 'Files that look like tests',
  'unopened-archive': 'Unopened archives',
  wrapped: 'Files uploaded as forms or JSON',
  'lfs-pointer': 'Git LFS pointers',
  unreadable: 'Files that could not be examined',
  'hidden-by-loose-file': 'Tests hidden by loose files',
  'lost-test': 'Numbered files that hold no test',
};

const HARMLESS: Record<Exclude<Reason, Suspicion>, string> = {
  'duplicate-answer': "It repeats its test's expected answer.",
  'link-target': 'It was graded under the name of a link to it.',
  'not-a-test': 'It is neither a test nor an answer.',
  'bad-on-purpose': 'A Kattis package keeps it to show that its validators refuse it.',
  ignored: "It is hidden, or is a tool's own copy.",
};

export function whySkipped(file: Skipped): string {
  return { ...SUSPICIOUS, ...HARMLESS }[file.reason];
}

/** The skipped files that need no action. */
export function harmlessSection({ skipped, counts, warnings }: Report): Section {
  const lost = new Set(warnings.flatMap(({ files }) => files ?? []));
  const harmless = skipped.filter((file) => !isSuspicious(file) && !lost.has(file.name));
  const reasons = new Map(harmless.map(({ name, reason }) => [name, reason]));
  const unlisted = counts.skipped - skipped.length;
  const cap = `The list of skipped files is full, and leaves out ${grouped(unlisted)}. Grade a part of the batch to see them.`;
  return {
    id: 'skipped',
    title: 'Other skipped files',
    ofFiles: true,
    total: reasons.size,
    advice: unlisted > 0 ? cap : 'These were not graded, and need nothing.',
    columns: ['Why'],
    items: [...reasons.keys()].map((input) => ({ input })),
    cells: ({ input }) => [HARMLESS[reasons.get(input) as keyof typeof HARMLESS]],
  };
}

/** The skipped files that may be a mistake. */
export function suspiciousSections({ skipped, warnings }: Report): Section[] {
  return [...SUSPICIONS, 'lost-test' as const].map((id) => {
    const { message, files } = warnings.find(({ code }) => code === id) ?? {};
    const names = filesWarnedOf({ code: id, files }, skipped);
    const capped = names.includes(skipped[LIST_LIMIT - 1]?.name);
    const title = SKIPPED_TITLES[id];
    const advice = `${message}${capped ? ' The list is full, so there may be more.' : ''}`;
    const alert = `${title}: ${grouped(names.length)}${capped ? ' or more' : ''}`;
    return { ...listOf(names, id, title, advice), alert, ofFiles: true, concern: 'Some files were not graded' };
  });
}
