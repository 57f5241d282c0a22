/** The upload function's yardstick, which does the least that any design must: one GET, then the two PUTs in order. */
import type { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { GetObjectCommand, PutObjectCommand } from '@aws-sdk/client-s3';
import type { S3Event } from 'aws-lambda';
import { s3Client } from '../../lib/service/storage/clients.ts';

const s3 = s3Client();
const { INPUT_BUCKET: input, OUTPUT_BUCKET: output } = process.env;

export async function handler({ Records: [record] }: S3Event): Promise<void> {
  const { key } = record.s3.object;
  const { Body } = await s3.send(new GetObjectCommand({ Bucket: input, Key: key }));
  await finished((Body as Readable).resume());
  for (const Key of [`answers/${key}.ans`, `results/${key}.json`]) {
    await s3.send(new PutObjectCommand({ Bucket: output, Key, Body: Buffer.from('0\n') }));
  }
}
