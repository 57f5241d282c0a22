import { Readable } from 'node:stream';
import { Upload } from '@aws-sdk/lib-storage';
import { pauseAfter } from '../../base/backoff.ts';
import { mapLimited } from '../../base/concurrency.ts';
import { addAll } from '../../base/lists.ts';
import { CSV_HEADER, csvLines } from '../../batch/report/csv.ts';
import { reportPage } from '../../batch/report/html.ts';
import type { Row } from '../../batch/report/row.ts';
import { keep, type Missing, matchedNothing, type Report, Tally } from '../../batch/report/tally.ts';
import { isOfCheck } from '../pipeline/check-folder.ts';
import { asJson, writeOver } from '../pipeline/outputs.ts';
import { AFTER_CONFLICT, type Bucket, contentTypeOf, MOST_TRIES, MovedError } from '../storage/bucket.ts';
import { withChanges } from './changes.ts';
import { LATEST, LATEST_FULL, reportKey } from './report-keys.ts';
import { isFull, PAST_DEADLINE, type PartOutcome, type Run } from './run.ts';
import { LISTING, type RunFiles } from './run-files.ts';

const OUTCOMES_AT_ONCE = 16;
/** The CSV is put in natural order this many rows at a time, which bounds its memory. */
const SORTED_ROWS = 100_000;

/** Writes a run's report. Its inputs are write-once, so it is safe to repeat, or to run concurrently. */
export async function writeReport(run: Run, files: RunFiles, output: Bucket): Promise<Report> {
  const written = await output.read(reportKey(run.name));
  const report: Report = written ? JSON.parse(written.text) : await compile(run, files, output);
  if (!matchedNothing(report) && !isOfCheck(run.prefix)) await pointAt(run.name, LATEST, output);
  if (isFull(run)) await pointAt(run.name, LATEST_FULL, output);
  return report;
}

async function compile(run: Run, files: RunFiles, output: Bucket): Promise<Report> {
  const giveUp = (part: string): Promise<void> => files.abandon(part, PAST_DEADLINE);
  await giveUp(LISTING); // first, because until it has an outcome the lister may add shards
  await mapLimited(await files.parts('pending'), OUTCOMES_AT_ONCE, giveUp);

  const tally = new Tally('bucket');
  const missing: Missing[] = [];
  async function* csv(): AsyncGenerator<string> {
    yield CSV_HEADER;
    const rows: Row[] = [];
    for await (const outcome of outcomes(files)) {
      tally.add(outcome);
      if (outcome.missing) keep(missing, outcome.missing);
      addAll(rows, outcome.rows);
      if (rows.length >= SORTED_ROWS) yield csvLines(rows.splice(0));
    }
    yield csvLines(rows);
  }
  const Key = reportKey(run.name, 'csv');
  const params = {
    Bucket: output.name,
    Key,
    Body: Readable.from(csv(), { objectMode: false }),
    ContentType: contentTypeOf(Key),
  };
  await new Upload({ client: output.client, params, queueSize: 1 }).done();

  const complete = missing.length === 0;
  const { prefix, dryRun, started } = run;
  const finished = new Date().toISOString();
  const report: Report = {
    format: 1,
    run: run.name,
    trigger: run.trigger,
    complete,
    dryRun,
    prefix,
    started,
    finished,
    missing,
    ...tally.findings(),
  };
  await output.overwrite(reportKey(run.name, 'html'), reportPage(report));
  await output.createIfMissing(reportKey(run.name), asJson(report));
  return report;
}

/** Every outcome in key order, a few at a time. */
async function* outcomes(files: RunFiles): AsyncGenerator<PartOutcome> {
  const parts = await files.agreeOn('parts', await files.parts('outcomes'));
  while (parts.length > 0) {
    yield* await mapLimited(parts.splice(0, OUTCOMES_AT_ONCE), OUTCOMES_AT_ONCE, async (part) => {
      const outcome = (await files.outcome(part)) as PartOutcome;
      if (!outcome.rows.some(({ verdict }) => verdict === 'failed')) return outcome;
      // Another delivery of the job may have changed a failed test's outputs, so read the journal again.
      const changes = await files.agreeOn(`journal/${part}`, await files.journal(part));
      return { ...outcome, rows: withChanges(outcome.rows, changes) };
    });
  }
}

/** Makes `pointer` name this run, unless it names a later one. */
async function pointAt(run: string, pointer: string, output: Bucket): Promise<void> {
  for (let tries = 1; ; tries++) {
    const latest = await output.read(pointer);
    const newest = /"run":\s*"(\d{8}T[^"]+)"/.exec(latest?.text ?? '')?.[1] ?? '';
    if (newest >= run) return;
    try {
      await writeOver(output, pointer, asJson({ format: 1, run, report: reportKey(run) }), latest);
      return;
    } catch (error) {
      if (!(error instanceof MovedError) || tries === MOST_TRIES) throw error;
    }
    await pauseAfter(tries, AFTER_CONFLICT);
  }
}
