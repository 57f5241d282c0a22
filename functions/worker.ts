import { BatchProcessor, EventType, processPartialResponse } from '@aws-lambda-powertools/batch';
import type { Context, SQSBatchResponse, SQSEvent, SQSRecord } from 'aws-lambda';
import { setting } from '../lib/service/lambda/environment.ts';
import { Telemetry } from '../lib/service/lambda/telemetry.ts';
import { JobQueue } from '../lib/service/regrade/jobs.ts';
import { handleJob, type Worker } from '../lib/service/regrade/worker.ts';
import { Bucket } from '../lib/service/storage/bucket.ts';
import { s3Client } from '../lib/service/storage/clients.ts';

const s3 = s3Client();
const worker: Worker = {
  input: new Bucket(s3, setting('INPUT_BUCKET')),
  output: new Bucket(s3, setting('OUTPUT_BUCKET')),
  workBucket: new Bucket(s3, setting('WORK_BUCKET')),
  jobs: new JobQueue(setting('JOB_QUEUE'), setting('CHECK_QUEUE')),
  telemetry: new Telemetry(),
  maxReceives: Number(setting('MAX_RECEIVES')),
};
const processor = new BatchProcessor(EventType.SQS);

export async function handler(event: SQSEvent, context: Context): Promise<SQSBatchResponse> {
  worker.telemetry.begin(context);
  const options = { context, processInParallel: false, throwOnFullBatchFailure: false };
  return processPartialResponse(
    event,
    (record: SQSRecord): Promise<void> => handleJob(record, worker),
    processor,
    options,
  );
}
