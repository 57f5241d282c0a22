import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import { Upload } from '@aws-sdk/lib-storage';
import type { InputFile } from '../../batch/grading/file.ts';
import { MiB } from '../../core/input/limits.ts';
import { type Bucket, bareEtag } from '../../service/storage/bucket.ts';

const PART_BYTES = 5 * MiB;

/** Returns the new object's ETag. */
export async function upload(bucket: Bucket, file: InputFile, advance?: (bytes: number) => void): Promise<string> {
  const params = { Bucket: bucket.name, Key: file.name, Body: Readable.from(file.open(), { objectMode: false }) };
  let sent = 0;
  const transfer = new Upload({ client: bucket.client, params, partSize: PART_BYTES }).on(
    'httpUploadProgress',
    ({ loaded = 0 }) => {
      advance?.(loaded - sent);
      sent = loaded;
    },
  );
  return bareEtag((await transfer.done()).ETag);
}

/** Whether the file matches this ETag: the MD5 of its bytes or, for a multipart upload, of its parts' MD5s. */
export async function hasEtag(file: InputFile, etag: string): Promise<boolean> {
  const partBytes = etag.includes('-') ? PART_BYTES : Infinity;
  const parts: Buffer[] = [];
  let hash = createHash('md5');
  let filled = 0;
  for await (let chunk of file.open()) {
    while (filled + chunk.length > partBytes) {
      parts.push(hash.update(chunk.subarray(0, partBytes - filled)).digest());
      chunk = chunk.subarray(partBytes - filled);
      hash = createHash('md5');
      filled = 0;
    }
    hash.update(chunk);
    filled += chunk.length;
  }
  if (partBytes === Infinity) return etag === hash.digest('hex');
  parts.push(hash.digest());
  return etag === `${createHash('md5').update(Buffer.concat(parts)).digest('hex')}-${parts.length}`;
}
