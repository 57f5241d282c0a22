import type { SQSRecord } from 'aws-lambda';
import { errorOf } from '../../base/thrown.ts';
import type { Telemetry } from '../lambda/telemetry.ts';
import { removeLateReport } from '../pipeline/check-folder.ts';
import type { Bucket, Buckets } from '../storage/bucket.ts';
import { gradeShard } from './grade-shard.ts';
import { type Job, type JobQueue, reportJob } from './jobs.ts';
import { reportFolder } from './report-keys.ts';
import { isFull, isOverdue, type Run } from './run.ts';
import { RunFiles } from './run-files.ts';
import { writeReport } from './write-report.ts';

export interface Worker extends Buckets {
  workBucket: Bucket;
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
    const files = new RunFiles(worker.workBucket, job.run);
    const run = await files.describe();
    if (!run) return; // a late copy of a job whose run is closed
    // A report job would queue behind every waiting shard, so past the deadline any job writes the report.
    if ('shard' in job && !isOverdue(run)) await workOn(job.shard, run, files, receives, worker);
    else await closeRun(run, files, { job: record.messageId, receives }, worker);
  } catch (error) {
    worker.telemetry.logger.error('A regrade job failed', { job: record.body, receives, error: errorOf(error) });
    await worker.jobs.retryIn(record, RETRY_SECONDS * receives);
    throw error;
  }
}

async function workOn(name: string, run: Run, files: RunFiles, receives: number, worker: Worker): Promise<void> {
  const keys = await files.pendingKeys(name);
  // The last delivery gives up without trying, so that a shard that crashes workers does not delay the report.
  const givingUp = keys && receives >= worker.maxReceives && `Its shard failed ${receives - 1} times.`;
  if (givingUp) await files.abandon(name, givingUp);
  else if (keys) {
    const acceptsFailures = receives >= ACCEPT_FAILURES_FROM;
    const outcome = await gradeShard({ run, files, name, keys, capsArchives: acceptsFailures }, worker);
    const failed = outcome.rows.find(({ verdict }) => verdict === 'failed');
    if (failed && !acceptsFailures && !isOverdue(run)) {
      throw new Error(`${failed.input}: ${failed.message}`);
    }
    await files.conclude(name, outcome);
  }
  if (await files.isDone()) await worker.jobs.send([reportJob(run)]);
  if (givingUp) throw new Error(givingUp); // so that the job reaches the dead-letter queue and its alarm
}

/** One delivery of a job. */
interface Delivery {
  job: string;
  receives: number;
}

async function closeRun(run: Run, files: RunFiles, delivery: Delivery, worker: Worker): Promise<void> {
  const { output, telemetry } = worker;
  const { counts, complete } = await writeReport(run, files, output);
  await removeLateReport(worker, run.prefix, reportFolder(run.name));
  if (await isChosenToCount(files, delivery)) {
    telemetry.logger.info('Regraded', { run: run.name, complete, counts });
    // The overdue alarm stays on after a run that could not grade most of its tests, or could not list any.
    const gradedMost = counts.tests === 0 ? complete : 2 * counts.failed <= counts.tests;
    telemetry.count({
      RegradeTests: counts.tests,
      RegradeChanged: counts.changed,
      RegradeMismatches: counts.mismatch,
      RegradeFailed: counts.failed,
      RegradeIncomplete: Number(!complete),
      FullRegrades: Number(isFull(run) && gradedMost),
    });
  }
  await files.close();
}

/** Of the jobs that write a report, the first emits its metrics. So does its retry, since it may have died too soon. */
async function isChosenToCount(files: RunFiles, { job, receives }: Delivery): Promise<boolean> {
  const token = crypto.randomUUID();
  const first = await files.agreeOn('counter', { token, job, receives });
  return first.token === token || (first.job === job && first.receives < receives);
}
