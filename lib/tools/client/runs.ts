/** Finds regrades by their reports, and by the work bucket while they are under way. */

import { fieldsOf } from '../../base/json.ts';
import { excerpt } from '../../base/quoting.ts';
import { byKey } from '../../batch/grading/names/letter-case.ts';
import { matchedNothing, type Report } from '../../batch/report/tally.ts';
import { isOfCheck } from '../../service/pipeline/check-folder.ts';
import { timeInKey } from '../../service/pipeline/keys.ts';
import { LATEST, LATEST_FULL, REPORTS, reportKey } from '../../service/regrade/report-keys.ts';
import { isFull } from '../../service/regrade/run.ts';
import { RunFiles } from '../../service/regrade/run-files.ts';
import { Bucket } from '../../service/storage/bucket.ts';
import type { Stack } from './connect.ts';
import { isReport } from './shapes.ts';
import { StackError } from './stack-error.ts';

export interface ListedRun extends Pick<Report, 'run' | 'started' | 'trigger' | 'prefix' | 'dryRun'> {
  state: 'running' | 'complete' | 'incomplete';
  counts?: Report['counts'];
}

interface Search {
  /** What the runs' names start with. */
  start?: string;
  /** The earliest start that is wanted, in milliseconds. */
  since?: number;
  /** Called with a sentence about each report that is passed over. */
  spoilt(message: string): void;
}

export const DAY_MS = 86_400_000;

class SpoiltReportError extends Error {}

/**
 * The reports, newest first, without those of `check`. S3 lists only forwards, so this lists ever longer stretches of the
 * past, and a caller that stops early does not pay for the years before.
 */
export async function* newestReports(
  output: Bucket,
  { start = '', since = 0, spoilt }: Search,
): AsyncGenerator<Report> {
  const seen = new Set<string>();
  for (let days = 16, from = Infinity; from > since; days *= 4) {
    from = Math.max(since, Date.now() - days * DAY_MS);
    const keys = (await output.list(REPORTS + start, REPORTS + timeInKey(new Date(from)))).map(({ key }) => key);
    for (const key of keys.reverse()) {
      const run = key.split('/')[1];
      if (key !== reportKey(run) || seen.has(run)) continue;
      seen.add(run);
      const report = await reportUnlessSpoilt(output, run, spoilt);
      if (report && (!isOfCheck(report.prefix) || run === start)) yield report;
    }
  }
}

/** The newest runs, finished or not, newest first. */
export async function listRuns(stack: Stack, count: number): Promise<ListedRun[]> {
  // Looked for first, so that a run which ends meanwhile is found by its report.
  const runs = new Map((await runsUnderWay(stack)).map((each) => [each.run, each]));
  let reports = 0;
  for await (const report of newestReports(stack.output, { spoilt: stack.settings.user.tell })) {
    const { run, started, trigger, prefix, dryRun, complete, counts } = report;
    runs.set(run, { run, started, trigger, prefix, dryRun, state: complete ? 'complete' : 'incomplete', counts });
    if (++reports === count) break;
  }
  return [...runs.values()].sort((a, b) => byKey(b.run, a.run)).slice(0, count);
}

async function runsUnderWay({ output, outputs, settings }: Stack): Promise<ListedRun[]> {
  const runs: ListedRun[] = [];
  try {
    if (!outputs.WorkBucketName) throw new StackError('missing', 'The stack has not named its work bucket.');
    for (const files of await RunFiles.openRuns(new Bucket(output.client, outputs.WorkBucketName))) {
      const open = await files.describe();
      if (!open || isOfCheck(open.prefix)) continue;
      const { name, started, trigger, prefix, dryRun } = open;
      runs.push({ run: name, started, trigger, prefix, dryRun, state: 'running' });
    }
  } catch (error) {
    if (!(error instanceof StackError)) throw error;
    settings.user.tell(`Could not look for runs that are under way. ${error.message}`);
  }
  return runs;
}

/** The report of the newest run whose name has this start, of the newest full one for "full", or else of the newest. */
export async function finishedRun({ output, settings }: Stack, start?: string): Promise<Report> {
  if (start === undefined || start === 'full') {
    const latest = await latestRun(output, start ?? 'any', settings.user.tell);
    if (latest) return latest;
    throw new Error(`No regrade ${start ? 'of the whole bucket ' : ''}has finished yet in ${output.name}.`);
  }
  for await (const report of newestReports(output, { start, spoilt: settings.user.tell })) return report;
  const why = 'it has not finished, or there is no such run. The date and time in the name of a run are in UTC';
  throw new Error(`The run ${excerpt(start, 80)} has no report: ${why}.`);
}

/** The newest finished run, or the newest real one of the whole bucket. A pointer names it, unless that has been spoilt. */
export async function latestRun(
  output: Bucket,
  kind: 'any' | 'full',
  spoilt: Search['spoilt'],
): Promise<Report | undefined> {
  const isOfKind = (report: Report): boolean => (kind === 'full' ? isFull(report) : !matchedNothing(report));
  const { run } = fieldsOf((await output.read(kind === 'full' ? LATEST_FULL : LATEST))?.text ?? '');
  // If the report is spoilt, the search below says so.
  const named = typeof run === 'string' ? await reportUnlessSpoilt(output, run, () => {}) : undefined;
  if (named && isOfKind(named)) return named;
  for await (const report of newestReports(output, { spoilt })) {
    if (isOfKind(report)) return report;
  }
  return undefined;
}

async function reportUnlessSpoilt(output: Bucket, run: string, spoilt: Search['spoilt']): Promise<Report | undefined> {
  try {
    return await readReport(output, run);
  } catch (error) {
    if (!(error instanceof SpoiltReportError)) throw error;
    spoilt(`${error.message} It was passed over.`);
    return undefined;
  }
}

/** Undefined if the run has none. */
export async function readReport(output: Bucket, run: string): Promise<Report | undefined> {
  const written = await output.read(reportKey(run));
  if (!written) return undefined;
  // Earlier releases did not write these lists.
  const report = { skipped: [], warnings: [], formatWarnings: [], ...fieldsOf(written.text) };
  if (isReport(report) && report.run === run) return report;
  throw new SpoiltReportError(`${reportKey(run)} in ${output.name} is not as a regrade wrote it.`);
}
