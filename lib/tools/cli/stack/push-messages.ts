/** What `push` says, besides its table of results. */
import { counted } from '../../../base/counts.ts';
import { visible } from '../../../base/quoting.ts';
import { isArchive } from '../../../batch/grading/names/kinds.ts';
import { LIST_LIMIT } from '../../../batch/grading/skipped.ts';
import type { ChangedAnswer } from '../../../batch/report/change-record.ts';
import { changedSection, listOf, type Section } from '../../../batch/report/sections.ts';
import type { Changes, PushPlan } from '../../client/push-plan.ts';
import { printList } from '../output/changes.ts';
import { printError } from '../output/exit.ts';

const KEEP_APART = 'If the tests of those names are from another round, keep rounds apart by giving each a --prefix.';
const OWN_PREFIX = 'If that was another batch, give this one a --prefix of its own.';

/** Two rounds can have the same folder name, such as "tests", and would then share a folder of the bucket. */
export function warnOfOtherRound(plan: PushPlan, hasOwnPrefix: boolean): void {
  const { selection, notOnDisk } = plan;
  if (!hasOwnPrefix && replacesMostTests(plan)) printError(KEEP_APART);
  const count = counted(notOnDisk.length, 'test');
  printList(`"${selection.prefix}" also has ${count} not on disk, which --delete would remove:`, notOnDisk);
}

/** An edit leaves most tests as they were. An archive is named after its round, so a new version of it is an edit too. */
function replacesMostTests({ selection, changes }: PushPlan): boolean {
  const added = new Set(changes.added);
  const replaced = new Set(changes.replaced);
  const stored = selection.subjects.filter(({ name }) => !isArchive(name) && !added.has(name));
  return 2 * stored.filter(({ name }) => replaced.has(name)).length > stored.length;
}

export function describeDryRun({ added, replaced, deleted }: Changes): string {
  const lines = Object.entries({ add: added, replace: replaced, delete: deleted }).flatMap(([verb, keys]) => {
    if (keys.length === 0) return [];
    return [`Would ${verb} ${counted(keys.length, 'file')}:`, ...keys.map((key) => `    ${visible(key)}`)];
  });
  if (lines.length === 0) lines.push('The bucket has this batch already.');
  return `${lines.join('\n')}\nThis was a dry run: nothing was changed.\n`;
}

/** For the JSON. */
export function capped({ added, replaced, deleted }: Changes): Changes {
  return {
    added: added.slice(0, LIST_LIMIT),
    replaced: replaced.slice(0, LIST_LIMIT),
    deleted: deleted.slice(0, LIST_LIMIT),
  };
}

export function printChangedAnswers(answers: ChangedAnswer[]): void {
  printList(
    `Changed ${counted(answers.length, 'stored answer')}. Judge again whatever was judged against the old ones:`,
    answers.map(({ input, before, after }) => `${input}: from ${before.answer} to ${after.answer ?? 'no answer'}`),
  );
}

export function printEarlierAnswers(keys: string[]): void {
  if (keys.length === 0) return;
  const which = `${keys.length > 1 ? 'such as ' : ''}"${keys[0]}"`;
  printError(`Used ${counted(keys.length, 'expected answer')} from an earlier upload, ${which}. ${OWN_PREFIX}`);
}

export function printUploadCount({ uploads, unchanged }: PushPlan): void {
  if (unchanged.size === 0) return;
  printError(`Uploaded ${counted(uploads.flat().length, 'file')}; the bucket had ${unchanged.size} already.`);
}

/** What a push adds to a report. */
export function sectionsFor(answers: ChangedAnswer[], earlier: string[]): Section[] {
  const title = 'Expected answers from an earlier upload';
  return [
    {
      ...changedSection(answers.slice(0, LIST_LIMIT), answers.length),
      id: 'replaced',
      concern: 'Some stored answers changed',
    },
    {
      ...listOf(earlier, 'earlier', title, OWN_PREFIX),
      ofFiles: true,
      alert: title,
      concern: 'Check the expected answers',
    },
  ];
}
