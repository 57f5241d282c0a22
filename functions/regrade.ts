import type { Context } from 'aws-lambda';
import { setting } from '../lib/service/lambda/environment.ts';
import { Telemetry } from '../lib/service/lambda/telemetry.ts';
import { JobQueue } from '../lib/service/regrade/jobs.ts';
import { closeOverdueRuns, type Lister, startRun } from '../lib/service/regrade/lister.ts';
import { readRequest } from '../lib/service/regrade/request.ts';
import { Bucket } from '../lib/service/storage/bucket.ts';
import { s3Client } from '../lib/service/storage/clients.ts';

const s3 = s3Client();
const lister: Lister = {
  input: new Bucket(s3, setting('INPUT_BUCKET')),
  workBucket: new Bucket(s3, setting('WORK_BUCKET')),
  jobs: new JobQueue(setting('JOB_QUEUE'), setting('CHECK_QUEUE')),
  deadlineMinutes: Number(setting('DEADLINE_MINUTES')),
};
const telemetry = new Telemetry();

export async function handler(payload: unknown, context: Context): Promise<object> {
  telemetry.begin(context);
  const request = readRequest(payload);
  const msLeft = (): number => context.getRemainingTimeInMillis();
  const reply = await (request === 'close-overdue' ? closeOverdueRuns(lister) : startRun(lister, request, msLeft));
  telemetry.logger.info('Handled', { request, ...reply });
  return reply;
}
