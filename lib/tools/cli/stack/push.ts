import { basename, resolve } from 'node:path';
import { counted } from '../../../base/counts.ts';
import { visible } from '../../../base/quoting.ts';
import { unlessThrown } from '../../../base/thrown.ts';
import { isArchive } from '../../../batch/grading/names/kinds.ts';
import { LIST_LIMIT } from '../../../batch/grading/skipped.ts';
import { inNaturalOrder } from '../../../batch/report/row.ts';
import { changedSection, listOf, type Section } from '../../../batch/report/sections.ts';
import type { ChangedAnswer } from '../../../service/pipeline/stored-grades.ts';
import { answersChangedSince, outputsBeforePush } from '../../client/changed-answers.ts';
import { refuseUnwatched, type Stack } from '../../client/connect.ts';
import { goneFrom, mirrorOf, testsAmong } from '../../client/deletions.ts';
import { answersWithoutTests } from '../../client/download.ts';
import { collect, deleteKeys, send, type Transfer, transferFor } from '../../client/push.ts';
import { select } from '../../client/selection.ts';
import type { Target } from '../../client/settings.ts';
import { withStoredUnicodeForms } from '../../client/unicode-forms.ts';
import { readBatch } from '../../disk/batch.ts';
import { nameOf } from '../../disk/files.ts';
import { printChanged, printList } from '../output/changes.ts';
import { EXIT_ATTENTION, EXIT_OK, onInterrupt, print, printError, runAllSteps } from '../output/exit.ts';
import { stopProgress, withProgress } from '../output/progress.ts';
import { saveReport } from '../output/save-report.ts';
import { exitCodeFor, showResults } from '../output/table.ts';
import { downloadAnswers, refuseUnusedEnding } from './download.ts';
import { keyPrefix, openStack } from './open.ts';

interface PushOptions extends Target {
  out?: string;
  json?: boolean;
  report?: string;
  prefix?: string;
  delete?: boolean;
  dryRun?: boolean;
  strict?: boolean;
  ext?: string;
  timeout: number;
}

const PUSH_AGAIN = 'Interrupted. Push again to finish the job: what the bucket already has is not sent twice.';

const KEEP_APART = 'If the tests of those names are from another round, keep rounds apart by giving each a --prefix.';

/** The keys that a push changes. */
type Changes = Record<'added' | 'replaced' | 'deleted', string[]>;

export async function pushCommand(path: string, { timeout, ...options }: PushOptions): Promise<number> {
  refuseUnusedEnding(options);
  const batch = readBatch(path);
  const onDisk = await select(batch, options.prefix && keyPrefix(options.prefix));
  const { prefix, subjects } = onDisk;
  const mirror = options.delete ? mirrorOf(batch, prefix) : unlessThrown(() => mirrorOf(batch, prefix));
  const stack = await openStack(options, 'buckets');
  await stack.output.page('', '', 1); // check read access before uploading anything
  await refuseUnwatched(stack);

  const selection = await withStoredUnicodeForms(stack.input, onDisk);
  const transfer = await withProgress({ label: 'Comparing', logged: true }, () => transferFor(stack, selection));
  const keys = [...selection.subjects, ...selection.answers].map(nameOf);
  const gone = mirror ? await goneFrom(stack.input, mirror, keys) : [];
  const deleted = options.delete ? gone : [];
  const notOnDisk = options.delete ? [] : await testsAmong(stack.output, gone);
  const changes = { added: transfer.added, replaced: transfer.replaced, deleted };
  const warnOfOtherBatch = (): void => {
    const replaced = new Set(changes.replaced);
    const replacesTests = selection.subjects.some(({ name }) => replaced.has(name));
    if (replacesTests && options.prefix === undefined) printError(KEEP_APART);
    printList(
      `"${prefix}" also has ${counted(notOnDisk.length, 'test')} not on disk, which --delete would remove:`,
      notOnDisk,
    );
  };
  if (options.dryRun) {
    await print(
      options.json
        ? `${JSON.stringify({ format: 1, dryRun: true, changes: capped(changes) })}\n`
        : describeDryRun(changes),
    );
    warnOfOtherBatch();
    return EXIT_OK;
  }
  const before = await outputsBeforePush(stack.output, transfer.uploads.flat().map(nameOf));
  const etags = await change(stack, transfer, changes);
  printChanged('Replaced', changes.replaced, ' in the bucket');
  printChanged('Deleted', deleted, ` from "${prefix}"`);
  warnOfOtherBatch();

  const forget = onInterrupt(() => {
    stopProgress();
    printError(PUSH_AGAIN);
  });
  const pushed = await withProgress({ label: 'Grading', total: subjects.length, logged: true }, ({ advance }) =>
    collect(stack, selection, etags, { timeout, advance }),
  ).finally(forget);
  const answers = inNaturalOrder(answersChangedSince(before, pushed.results));
  const { json, report, out, strict } = options;
  await runAllSteps(
    async () => {
      await showResults(pushed, {
        json,
        more: {
          changes: { ...capped(changes), answers: answers.slice(0, LIST_LIMIT) },
          notOnDisk: notOnDisk.slice(0, LIST_LIMIT),
        },
      });
      printChangedAnswers(answers);
      if (pushed.earlier.length > 0) printError(aboutEarlier(pushed.earlier));
      if (transfer.unchanged.size === 0) return;
      const sent = counted(transfer.uploads.flat().length, 'file');
      printError(`Uploaded ${sent}; the bucket had ${transfer.unchanged.size} already.`);
    },
    () =>
      report &&
      saveReport(report, pushed, { name: basename(resolve(path)), sections: sectionsFor(answers, pushed.earlier) }),
    async () => {
      if (!out) return;
      const destination = { to: out, prefix, batch: [...batch.files, ...batch.relatives], ending: options.ext };
      await downloadAnswers(stack.output, pushed.results, destination);
      const archive = batch.isFolder ? undefined : keys.find(isArchive);
      const left = batch.isFolder || archive ? answersWithoutTests(pushed.results, destination, archive) : [];
      printList(`"${out}" also has ${counted(left.length, 'answer')} with no test in this batch:`, left);
    },
  );
  const hasWarnings = pushed.results.some(({ warnings }) => warnings?.length);
  return strict && hasWarnings ? EXIT_ATTENTION : exitCodeFor(pushed, strict);
}

/**
 * Uploads, then deletes. If cut short, lists every key that may have changed, since a request in flight may succeed.
 */
async function change({ input }: Stack, transfer: Transfer, changes: Changes): Promise<Map<string, string>> {
  let deleting: string[] = [];
  const listPossibleChanges = (): void => {
    printChanged('May have replaced', changes.replaced, ' in the bucket');
    printChanged('May have deleted', deleting, ' from the bucket');
  };
  const forget = onInterrupt(() => {
    stopProgress();
    listPossibleChanges();
    printError(PUSH_AGAIN);
  });
  try {
    const total = transfer.uploads.flat().reduce((sum, { size }) => sum + size, 0);
    const etags = await withProgress({ label: 'Uploading', total, unit: 'bytes', logged: true }, ({ advance }) =>
      send(input, transfer, advance),
    );
    deleting = changes.deleted;
    await deleteKeys(input, deleting);
    return etags;
  } catch (error) {
    listPossibleChanges();
    throw error;
  } finally {
    forget();
  }
}

function capped({ added, replaced, deleted }: Changes): Changes {
  return {
    added: added.slice(0, LIST_LIMIT),
    replaced: replaced.slice(0, LIST_LIMIT),
    deleted: deleted.slice(0, LIST_LIMIT),
  };
}

function sectionsFor(answers: ChangedAnswer[], earlier: string[]): Section[] {
  const title = 'Expected answers from an earlier upload';
  const advice = 'If that was another batch, give this one a --prefix of its own.';
  return [
    {
      ...changedSection(answers.slice(0, LIST_LIMIT), answers.length),
      id: 'replaced',
      concern: 'Some stored answers changed',
    },
    {
      ...listOf(earlier, 'earlier', title, advice),
      ofFiles: true,
      alert: title,
      concern: 'Check the expected answers',
    },
  ];
}

function printChangedAnswers(answers: ChangedAnswer[]): void {
  if (answers.length === 0) return;
  printError(
    `Changed ${counted(answers.length, 'stored answer')}. Judge again whatever was judged against the old ones:`,
  );
  for (const { input, before, after } of answers) {
    printError(`    ${input}: from ${before.answer} to ${after.answer ?? 'no answer'}`);
  }
}

function describeDryRun({ added, replaced, deleted }: Changes): string {
  const lines = Object.entries({ add: added, replace: replaced, delete: deleted }).flatMap(([verb, keys]) => {
    if (keys.length === 0) return [];
    return [`Would ${verb} ${counted(keys.length, 'file')}:`, ...keys.map((key) => `    ${visible(key)}`)];
  });
  if (lines.length === 0) lines.push('The bucket has this batch already.');
  return `${lines.join('\n')}\nThis was a dry run: nothing was changed.\n`;
}

function aboutEarlier(keys: string[]): string {
  const which = `${keys.length > 1 ? 'such as ' : ''}"${keys[0]}"`;
  return `Used ${counted(keys.length, 'expected answer')} from an earlier upload, ${which}. If that was another batch, give this one a --prefix of its own.`;
}
