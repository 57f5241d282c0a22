import { isSuspicious, LIST_LIMIT, type Reason, SUSPICIONS, type Suspicion } from '../grading/skipped.ts';
import { counted, grouped } from '../text/counts.ts';
import type { Grade, Row } from './row.ts';
import type { Report } from './tally.ts';

interface Item {
  input: string;
}

/** One table of a report's page. */
export interface Section {
  id: string;
  title: string;
  /** How the headline names these, if they need attention. */
  alert?: string;
  /** It lists skipped files. They may be a mistake, but nothing has failed. */
  ofFiles?: boolean;
  total: number;
  advice: string;
  columns: string[];
  items: Item[];
  cells(item: Item): (string | number | undefined)[];
}

/** Most urgent first. */
export function sectionsOf({ counts, dryRun, ...lists }: Report): Section[] {
  const grade = ({ answer, verdict }: Grade): string => `${answer ?? 'no answer'} (${verdict ?? 'no result'})`;
  const changes = {
    columns: ['Before', 'After'],
    cells: ({ before, after }: Report['changed'][number]): string[] => [grade(before), grade(after)],
  };
  const reasons = { columns: ['Why'], cells: ({ message }: Row) => [message] };
  const mended = dryRun ? 'A real run will mend them.' : 'They have been mended.';
  return [
    {
      ...changes,
      id: 'changed',
      title: 'Changed answers',
      alert: `${counted(counts.changed, 'test')} changed answer or verdict`,
      total: counts.changed,
      advice: `What was stored was different. ${mended} Judge again whatever was judged against the old ones.`,
      items: lists.changed,
    },
    {
      id: 'mismatches',
      title: 'Mismatches',
      alert: `${counted(counts.mismatch, 'test')} did not match the expected answer`,
      total: counts.mismatch,
      advice: 'The expected answer beside the test is not ours. Correct it, or the test.',
      columns: ['Our answer', 'Expected', 'Note'],
      items: lists.mismatches,
      cells: ({ answer, expected, message }: Row) => [answer, expected, message],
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
      ...changes,
      id: 'repaired',
      title: 'Missing outputs',
      total: counts.repaired,
      advice: `An answer or a result was missing. ${mended}`,
      items: lists.repaired,
    },
  ];
}

/** A phrase for each kind of finding that needs attention. */
export function alertsOf(report: Report): string[] {
  return [...sectionsOf(report), ...suspiciousSections(report)].flatMap(
    ({ total, alert }) => (total > 0 && alert) || [],
  );
}

const SKIPPED_TITLES: Record<Suspicion, string> = {
  'answer-without-test': 'Answers without a test',
  'looks-like-a-test': 'Files that look like tests',
  'unopened-archive': 'Unopened archives',
  'lfs-pointer': 'Git LFS pointers',
  unreadable: 'Files that could not be examined',
};

const HARMLESS: Record<Exclude<Reason, Suspicion>, string> = {
  'duplicate-answer': "It repeats its test's expected answer.",
  'link-target': 'It was graded under the name of a link to it.',
  'not-a-test': 'It is neither a test nor an answer.',
  'bad-on-purpose': 'A Kattis package keeps it to show that its validators refuse it.',
  ignored: "It is hidden, or is a tool's own copy.",
};

/** Every file that was not graded: first those that may be a mistake, and then the rest. */
export function skippedSections(report: Report): Section[] {
  return [...suspiciousSections(report), harmlessSection(report)];
}

function harmlessSection({ skipped, counts }: Report): Section {
  const reasons = new Map(skipped.filter((file) => !isSuspicious(file)).map(({ name, reason }) => [name, reason]));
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

function suspiciousSections({ skipped, warnings }: Report): Section[] {
  return SUSPICIONS.map((id) => {
    const items = skipped.filter(({ reason }) => reason === id).map(({ name }) => ({ input: name }));
    const capped = skipped[LIST_LIMIT - 1]?.reason === id;
    const title = SKIPPED_TITLES[id];
    const message = warnings.find(({ code }) => code === id)?.message;
    const advice = `${message}${capped ? ' The list is full, so there may be more.' : ''}`;
    const alert = `${title}: ${grouped(items.length)}${capped ? ' or more' : ''}`;
    return { id, title, alert, ofFiles: true, total: items.length, advice, columns: [], items, cells: () => [] };
  });
}
