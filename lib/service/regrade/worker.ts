import type { SQSRecord } from 'aws-lambda';
import { errorOf } from '../../base/thrown.ts';
import type { Telemetry } from '../lambda/telemetry.ts';
import { tidyAfterCheck } from '../pipeline/check-folder.ts';
import type { Buckets } from '../pipeline/settle.ts';
import type { Bucket } from '../storage/bucket.ts';
import { gradeShard } from './grade-shard.ts';
import { type Job, type JobQueue, reportJob } from './jobs.ts';
import { reportFolder } from './report-keys.ts';
import { isOverdue, type Run, Work } from './work.ts';
import { writeReport } from './write-report.ts';

export interface Worker extends Buckets {
  work: Bucket;
  jobs: JobQueue;
  telemetry: Telemetry;
  /** After this many receives, SQS moves a job to the dead-letter queue. */
  maxReceives: number;
}

/** From this delivery on, a failing test is reported as failed, rather than failing the whole shard. */
const ACCEPT_FAILURES_FROM = 3;
const RETRY_SECONDS = 30;

/** Handles one job from the queue. If this throws, SQS delivers the job again. */
export async function handleJob(record: SQSRecord, worker: Worker): Promise<void> {
  const receives = Number(record.attributes.ApproximateReceiveCount);
  try {
    const job: Job = JSON.parse(record.body);
    const work = new Work(worker.work, job.run);
    const run = await work.describe();
    if (!run) return; // a late copy of a job whose run is closed
    // A report job would queue behind every waiting shard, so past the deadline any job writes the report.
    if (job.shard === undefined || isOverdue(run)) await closeRun(run, work, worker);
    else await workOn(job.shard, run, work, receives, worker);
  } catch (error) {
    worker.telemetry.logger.error('A regrade job failed', { job: record.body, receives, error: errorOf(error) });
    await worker.jobs.retryIn(record, RETRY_SECONDS * receives);
    throw error;
  }
}

async function workOn(name: string, run: Run, work: Work, receives: number, worker: Worker): Promise<void> {
  const keys = await work.pendingKeys(name);
  // The last delivery gives up without trying, so that a shard that crashes workers does not delay the report.
  const givingUp = keys && receives >= worker.maxReceives && `Its shard failed ${receives - 1} times.`;
  if (givingUp) await work.abandon(name, givingUp);
  else if (keys) {
    const outcome = await gradeShard({ run, work, name, keys }, worker);
    const failed = outcome.rows.find(({ verdict }) => verdict === 'failed');
    if (failed && receives < ACCEPT_FAILURES_FROM && !isOverdue(run)) {
      throw new Error(`${failed.input}: ${failed.message}`);
    }
    await work.conclude(name, outcome);
  }
  if (await work.isDone()) await worker.jobs.send([reportJob(run)]);
  if (givingUp) throw new Error(givingUp); // so that the job reaches the dead-letter queue and its alarm
}

async function closeRun(run: Run, work: Work, worker: Worker): Promise<void> {
  const { output, telemetry } = worker;
  const { counts, complete } = await writeReport(run, work, output);
  await tidyAfterCheck(worker, run.prefix, reportFolder(run.run));
  telemetry.logger.info('Regraded', { run: run.run, complete, counts });
  // The overdue alarm stays on after a run that could not grade most of its tests, or could not list any.
  const gradedMost = counts.tests === 0 ? complete : 2 * counts.failed <= counts.tests;
  telemetry.count({
    RegradeTests: counts.tests,
    RegradeChanged: counts.changed,
    RegradeMismatches: counts.mismatch,
    RegradeFailed: counts.failed,
    RegradeIncomplete: Number(!complete),
    FullRegrades: Number(run.prefix === '' && !run.dryRun && gradedMost),
  });
  await work.close();
}
