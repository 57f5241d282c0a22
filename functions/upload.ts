import type { Context, S3Event } from 'aws-lambda';
import { setting } from '../lib/service/lambda/environment.ts';
import { Telemetry } from '../lib/service/lambda/telemetry.ts';
import { handleUploads } from '../lib/service/pipeline/uploads.ts';
import { Bucket } from '../lib/service/storage/bucket.ts';
import { s3Client } from '../lib/service/storage/clients.ts';

const s3 = s3Client();
const buckets = { input: new Bucket(s3, setting('INPUT_BUCKET')), output: new Bucket(s3, setting('OUTPUT_BUCKET')) };
const telemetry = new Telemetry();

export async function handler(event: Partial<S3Event>, context: Context): Promise<void> {
  telemetry.begin(context);
  await handleUploads(event, buckets, telemetry);
}
