import { counted, grouped } from '../../../base/counts.ts';
import { isNpmDryRun } from '../../../base/npm.ts';
import { visible } from '../../../base/quoting.ts';
import { inNaturalOrder } from '../../../batch/report/row.ts';
import { formatSections, type Section, sectionsOf } from '../../../batch/report/sections.ts';
import { utc } from '../../../batch/report/shell.ts';
import { type Missing, matchedNothing, type Report } from '../../../batch/report/tally.ts';
import { reportKey } from '../../../service/regrade/report-keys.ts';
import type { RegradeRequest } from '../../../service/regrade/request.ts';
import type { Stack } from '../../client/connect.ts';
import { regrade } from '../../client/regrade.ts';
import { finishedRun, listRuns } from '../../client/runs.ts';
import type { Target } from '../../client/settings.ts';
import { archivesEnteredBy, prefixFrom } from '../../client/typed-path.ts';
import { saveAs } from '../../disk/save.ts';
import { EXIT_ATTENTION, EXIT_OK, print, withOrderlyExit } from '../output/exit.ts';
import { printAboveBar, withProgress } from '../output/progress.ts';
import { isCsv } from '../output/save-report.ts';
import { batchWarnings, testsLine } from '../output/table.ts';
import { wrapped } from '../output/wrap.ts';
import { matchesNoTest, openStack } from './open.ts';
import { printRuns } from './run-list.ts';

interface RegradeOptions extends Target {
  dryRun?: boolean;
  /** The start of a run's name, "full", or true for the newest. */
  show?: string | true;
  list?: number;
  json?: boolean;
  report?: string;
  timeout: number;
}

/** A day as the list prints it. A run's name has no dashes there. */
const DASHED_DATE = /^(\d{4})-(\d\d)-(\d\d)$/;

export async function regradeCommand(given: string | undefined, options: RegradeOptions): Promise<number> {
  const { show, list } = options;
  const isTypedDryRun = options.dryRun && !isNpmDryRun();
  if ((show ?? list) !== undefined && (given !== undefined || isTypedDryRun)) {
    throw new Error(`${list ? '--list' : '--show'} starts no run, so it takes neither a prefix nor --dry-run.`);
  }
  const stack = await openStack(options, (show ?? list) === undefined ? 'outputs' : 'buckets');
  if (list) return printRuns(await listRuns(stack, list), options.json);
  const typed = await prefixFrom(stack.input, given);
  const [prefix = typed] = await archivesEnteredBy(stack.input, typed);
  const request = { prefix, dryRun: options.dryRun ?? false };
  const report =
    show === undefined
      ? await runNow(stack, request, options.timeout)
      : await finishedRun(stack, show === true ? undefined : show.replace(DASHED_DATE, '$1$2$3'));
  if (matchedNothing(report)) throw matchesNoTest(report.prefix, stack);

  const sections = sectionsOf(report).filter(({ total }) => total > 0);
  const needsAttention = !report.complete || sections.some(({ alert }) => alert);
  if (show !== undefined && !options.json) await print(`${wrapped(heading(report)).join('\n')}\n\n`);
  await print(options.json ? `${JSON.stringify(report)}\n` : describeReport(report, sections, stack.output.name));
  const file = options.report;
  if (file) {
    await stack.output.withObject(reportKey(report.run, isCsv(file) ? 'csv' : 'html'), ({ body }) =>
      withOrderlyExit(() => saveAs(file, body)),
    );
  }
  return needsAttention ? EXIT_ATTENTION : EXIT_OK;
}

function runNow(stack: Stack, request: RegradeRequest, timeout: number): Promise<Report> {
  return withProgress({ label: 'Regrading', logged: true }, ({ set, note }) => {
    note('listing the bucket');
    return regrade(stack, request, {
      timeout,
      started: (run) => note(`tests of run ${run}`),
      progressed: set,
      progressUnavailable: (reason) => printAboveBar(`Progress cannot be shown. ${reason}`),
    });
  });
}

function heading({ run, dryRun, prefix, finished }: Report): string {
  const what = `${dryRun ? 'The dry run' : 'The run'} ${run}, of ${prefix ? `"${prefix}"` : 'the whole bucket'}`;
  return visible(`${what}, finished ${utc(finished)}.`);
}

function describeReport(report: Report, sections: Section[], bucket: string): string {
  const { counts, missing, dryRun, run } = report;
  const outcome = `${grouped(counts.changed)} changed and ${grouped(counts.repaired)} missing`;
  const lines = [
    ...(missing.length > 0 ? ['The run is incomplete.', ...missing.map(missingLine), ''] : []),
    ...sections.flatMap(sectionLines),
    ...formatSections(report).map(({ alert, advice }) => `${alert}: ${advice}`),
    ...batchWarnings(report),
    testsLine(counts),
    counts.changed + counts.repaired === 0
      ? 'No stored answer or verdict was found to differ.'
      : `Outputs: ${outcome}, ${dryRun ? 'not mended in a dry run' : 'now mended'}.`,
    `The report is s3://${bucket}/${reportKey(run, 'html')}`,
  ];
  return `${lines.flatMap(wrapped).join('\n')}\n`;
}

function sectionLines({ title, total, advice, columns, items, cells }: Section): string[] {
  const rows = inNaturalOrder(items).map((item) => {
    const facts = cells(item).flatMap((cell, i) => (cell === undefined ? [] : `${columns[i].toLowerCase()}: ${cell}`));
    return visible(`    ${item.input}  ${facts.join(', ')}`);
  });
  const more =
    total > items.length ? [`    and ${grouped(total - items.length)} more, which --report FILE.csv lists`] : [];
  return [`${title} (${grouped(total)}). ${advice}`, ...rows, ...more, ''];
}

function missingLine(missing: Missing): string {
  return visible(`    ${whatIsMissing(missing)}: ${missing.reason}`);
}

function whatIsMissing(missing: Missing): string {
  if ('keys' in missing) return `${counted(missing.keys, 'key')}, from ${missing.first} to ${missing.last}`;
  return 'after' in missing && missing.after ? `everything after ${missing.after}` : 'keys that were not listed';
}
