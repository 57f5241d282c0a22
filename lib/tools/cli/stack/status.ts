import { counted } from '../../../base/counts.ts';
import { folderOf } from '../../../batch/grading/names/family.ts';
import { isArchive } from '../../../batch/grading/names/kinds.ts';
import type { Result } from '../../../batch/grading/result.ts';
import { LIST_LIMIT } from '../../../batch/grading/skipped.ts';
import { listOf, type Section, whySkipped } from '../../../batch/report/sections.ts';
import { type Orphan, orphansUnder } from '../../client/orphans.ts';
import { archivesAbove, plainPath } from '../../client/paths.ts';
import type { Target } from '../../client/settings.ts';
import { settledStatus, status } from '../../client/status.ts';
import { printList } from '../output/changes.ts';
import { EXIT_ERROR, printError, runAllSteps } from '../output/exit.ts';
import { withProgress } from '../output/progress.ts';
import { saveReport } from '../output/save-report.ts';
import { exitCodeFor, showResults } from '../output/table.ts';
import { downloadAnswers, refuseUnusedEnding } from './download.ts';
import { matchesNoTest, openStack, storedPrefix } from './open.ts';

interface StatusOptions extends Target {
  out?: string;
  json?: boolean;
  report?: string;
  wait?: boolean;
  ext?: string;
  timeout: number;
}

export async function statusCommand(given: string | undefined, options: StatusOptions): Promise<number> {
  refuseUnusedEnding(options);
  const stack = await openStack(options, 'buckets');
  const prefix = await storedPrefix(given, stack);
  const { json, report, out, wait, timeout } = options;
  const found = await withProgress({ label: 'Reading', logged: true }, ({ set, note }) =>
    wait
      ? settledStatus(stack, prefix, timeout, (tests) => note(`${counted(tests, 'test')} pending`))
      : status(stack, prefix, set),
  );
  const { results, pending } = found;
  const orphans = await orphansUnder(stack, prefix, results);
  const show = (): Promise<void> =>
    showResults(found, { json, store: 'bucket', more: { orphans: orphans.slice(0, LIST_LIMIT) } });
  if (prefix && results.length + pending.length === 0) {
    if (json) await show();
    printOrphans(orphans, stack.output.name);
    const reasons = found.skippedFiles.map((file) => `${file.name} (${file.reason}): ${whySkipped(file)}`);
    if (reasons.length === 0) throw matchesNoTest(prefix, stack);
    printList(`"${prefix}" matches only ${counted(found.skippedCount, 'skipped file')}:`, reasons);
    return EXIT_ERROR;
  }
  await runAllSteps(
    async () => {
      await show();
      printOrphans(orphans, stack.output.name);
    },
    () =>
      report &&
      saveReport(report, found, {
        name: prefix || stack.input.name,
        store: 'bucket',
        sections: [orphanSection(orphans)],
      }),
    () =>
      out &&
      downloadAnswers(stack.output, results, {
        to: out,
        prefix: folderToLeaveOff(prefix, results),
        batch: [],
        ending: options.ext,
      }),
  );
  if (wait && pending.length > 0) {
    throw new Error(`Gave up after ${timeout} s with ${counted(pending.length, 'test')} still pending.`);
  }
  return exitCodeFor(found);
}

function orphanSection(orphans: Orphan[]): Section {
  const advice = 'Their tests have been deleted. "late-for-work remove --orphans" removes these too.';
  const title = 'Answers of deleted tests';
  const keys = orphans.map(({ key }) => key);
  return {
    ...listOf(keys, 'orphans', title, advice),
    ofFiles: true,
    alert: title,
    concern: 'Some answers have no test',
  };
}

function printOrphans(orphans: Orphan[], bucket: string): void {
  const heading = `${bucket} still has ${counted(orphans.length, 'answer')} whose test has been deleted:`;
  printList(
    heading,
    orphans.map(({ key }) => key),
  );
  if (orphans.length > 0) printError('To remove them, run "remove --orphans".');
}

/** The prefix to strip from answer names, as push does: the batch's folder goes, and an archive's name stays. */
function folderToLeaveOff(given: string, results: Result[]): string {
  const [prefix = plainPath(given)] = archivesAbove(plainPath(given));
  const isFolder = !isArchive(prefix) && results.every(({ input }) => input.normalize().startsWith(`${prefix}/`));
  return isFolder ? `${prefix}/` : folderOf(prefix);
}
