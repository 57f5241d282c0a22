import { counted } from '../../../base/counts.ts';
import { folderOf } from '../../../batch/grading/names/family.ts';
import { isArchive } from '../../../batch/grading/names/kinds.ts';
import type { Result } from '../../../batch/grading/result.ts';
import { LIST_LIMIT } from '../../../batch/grading/skipped.ts';
import { listOf, type Section } from '../../../batch/report/sections.ts';
import { type Orphan, orphansUnder } from '../../client/orphans.ts';
import type { Target } from '../../client/settings.ts';
import { settledStatus, status } from '../../client/status.ts';
import { printError, runAllSteps } from '../output/exit.ts';
import { withProgress } from '../output/progress.ts';
import { saveReport } from '../output/save-report.ts';
import { exitCodeFor, showResults } from '../output/table.ts';
import { downloadAnswers } from './download.ts';
import { matchesNoTest, openStack, storedPrefix } from './open.ts';

interface StatusOptions extends Target {
  out?: string;
  json?: boolean;
  report?: string;
  wait?: boolean;
  timeout: number;
}

export async function statusCommand(given: string | undefined, options: StatusOptions): Promise<number> {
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
  if (prefix && results.length + pending.length === 0) {
    printOrphans(orphans, stack.output.name);
    throw matchesNoTest(prefix, stack);
  }
  await runAllSteps(
    async () => {
      await showResults(found, { json, store: 'bucket', more: { orphans: orphans.slice(0, LIST_LIMIT) } });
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
      out && downloadAnswers(stack.output, results, { to: out, prefix: folderToLeaveOff(prefix, results), batch: [] }),
  );
  if (wait && pending.length > 0) {
    throw new Error(`Gave up after ${timeout} s with ${counted(pending.length, 'test')} still pending.`);
  }
  return exitCodeFor(found);
}

function orphanSection(orphans: Orphan[]): Section {
  const advice = 'Their tests have been deleted, but these are still in the output bucket.';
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
  if (orphans.length === 0) return;
  printError(`${bucket} still has ${counted(orphans.length, 'answer')} whose test has been deleted:`);
  for (const { key } of orphans) printError(`    ${key}`);
}

/** The prefix to strip from answer names, as push does: the batch's folder goes, and an archive's name stays. */
function folderToLeaveOff(given: string, results: Result[]): string {
  const prefix = given.replaceAll('\\', '/').normalize();
  const isFolder = !isArchive(prefix) && results.every(({ input }) => input.normalize().startsWith(`${prefix}/`));
  return isFolder ? `${prefix}/` : folderOf(prefix);
}
