import { ChangeMessageVisibilityCommand, SendMessageBatchCommand, SQSClient } from '@aws-sdk/client-sqs';
import type { SQSRecord } from 'aws-lambda';
import { type Backoff, pauseAfter } from '../../base/backoff.ts';
import { isOfCheck } from '../pipeline/check-folder.ts';
import { endpointFor, TIMEOUTS } from '../storage/clients.ts';
import type { Run } from './run.ts';

export type Job = ReportJob | ShardJob;

/** A run's report to write. */
interface ReportJob {
  /** The run's name. */
  run: string;
  dryRun: boolean;
  /** What all of the job's keys start with, so that a dead job can be replayed as a new run. */
  prefix: string;
}

/** A shard to grade. */
interface ShardJob extends ReportJob {
  shard: string;
}

export function reportJob({ name, dryRun, prefix }: Run): ReportJob {
  return { run: name, dryRun, prefix };
}

export const JOBS_PER_SEND = 10;
const SEND_TRIES = 6;
const AFTER_REFUSAL: Backoff = { firstMs: 50, longestMs: 800 };

export class UnsentError extends Error {
  override readonly name = 'UnsentError';
  readonly jobs: Job[];

  constructor(jobs: Job[], reason: string) {
    super(reason);
    this.jobs = jobs;
  }
}

export class JobQueue {
  readonly #sqs = new SQSClient({
    endpoint: endpointFor('SQS'),
    useQueueUrlAsEndpoint: false,
    requestHandler: TIMEOUTS,
  });
  readonly #url: string;
  readonly #checkUrl: string;

  /** The jobs of `check` have a queue of their own, so that they do not wait behind a long run's. */
  constructor(url: string, checkUrl: string) {
    this.#url = url;
    this.#checkUrl = checkUrl;
  }

  /**
   * Sends up to JOBS_PER_SEND jobs of one run. SQS can answer 200 and still have failed some; those are sent again.
   * @throws UnsentError with the jobs that never went.
   */
  async send(jobs: Job[]): Promise<void> {
    const QueueUrl = isOfCheck(jobs[0].prefix) ? this.#checkUrl : this.#url;
    let unsent = jobs;
    for (let tries = 1; ; tries++) {
      const Entries = unsent.map((job, i) => ({
        Id: String(i),
        MessageBody: JSON.stringify({ format: 1, ...job }),
      }));
      const { Failed = [] } = await this.#sqs
        .send(new SendMessageBatchCommand({ QueueUrl, Entries }))
        .catch((error: Error) => {
          throw new UnsentError(unsent, error.message);
        });
      unsent = Failed.map(({ Id }) => unsent[Number(Id)]);
      if (unsent.length === 0) return;
      if (tries === SEND_TRIES) throw new UnsentError(unsent, `SQS refused it with ${Failed[0].Code}`);
      await pauseAfter(tries, AFTER_REFUSAL);
    }
  }

  /** Makes a received job visible again after `seconds`, rather than after the queue's long visibility timeout. */
  async retryIn({ eventSourceARN, receiptHandle }: SQSRecord, seconds: number): Promise<void> {
    const queue = eventSourceARN.split(':').at(-1);
    const QueueUrl = this.#checkUrl.endsWith(`/${queue}`) ? this.#checkUrl : this.#url;
    await this.#sqs.send(
      new ChangeMessageVisibilityCommand({ QueueUrl, ReceiptHandle: receiptHandle, VisibilityTimeout: seconds }),
    );
  }
}
