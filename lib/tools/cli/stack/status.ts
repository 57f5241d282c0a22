import { counted } from '../../../base/counts.ts';
import { listOf, type Section, whySkipped } from '../../../batch/report/sections.ts';
import { whyNotOneStack } from '../../client/connect.ts';
import { groupsOf } from '../../client/groups.ts';
import { listedOnce } from '../../client/listed-once.ts';
import { type Orphan, orphansUnder } from '../../client/orphans.ts';
import type { Target } from '../../client/settings.ts';
import { settledStatus, status } from '../../client/status.ts';
import { folderAt, prefixFrom } from '../../client/typed-path.ts';
import { printList } from '../output/changes.ts';
import { EXIT_ERROR, printError, runAllSteps } from '../output/exit.ts';
import { withProgress } from '../output/progress.ts';
import { saveReport } from '../output/save-report.ts';
import { exitCodeFor, showResults } from '../output/table.ts';
import { downloadAnswers, refuseUnusedEnding } from './download.ts';
import { groupTable } from './group-table.ts';
import { matchesNoTest, openStack } from './open.ts';
import { printOrphans } from './orphan-list.ts';

interface StatusOptions extends Target {
  out?: string;
  json?: boolean;
  report?: string;
  wait?: boolean;
  summary?: boolean;
  ext?: string;
  timeout: number;
}

export async function statusCommand(given: string | undefined, options: StatusOptions): Promise<number> {
  refuseUnusedEnding(options);
  const stack = await openStack(options, 'buckets');
  const prefix = await prefixFrom(stack.input, given);
  const { json, report, out, wait, timeout } = options;
  const mismatch = whyNotOneStack(stack);
  if (mismatch) printError(`${mismatch}. The answers of deleted tests are not looked for.`);
  const { found, orphans } = await withProgress({ label: 'Reading', logged: true }, async ({ set, note }) => {
    const waitingFor = (tests: number): void => note(`${counted(tests, 'test')} pending`);
    const look = wait ? stack : listedOnce(stack, prefix);
    const found = await (wait ? settledStatus(stack, prefix, timeout, waitingFor) : status(look, prefix, set));
    // The inputs are listed afresh, since that must come after the listing of the outputs.
    const buckets = { input: stack.input, output: look.output };
    return { found, orphans: mismatch ? [] : await orphansUnder(buckets, prefix, found.results) };
  });
  const { results, pending } = found;
  const groups = options.summary ? groupsOf(found, prefix) : undefined;
  const overview = groups && groupTable(groups);
  const show = (): Promise<void> => showResults(found, { json, store: 'bucket', overview, more: { orphans, groups } });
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
        // As in push, the batch's folder is left off each name, and an archive's name stays.
        prefix: folderAt(
          prefix,
          results.map(({ input }) => input),
        ),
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
