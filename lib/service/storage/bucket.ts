import type { IncomingMessage } from 'node:http';
import {
  DeleteObjectCommand,
  GetObjectCommand,
  type GetObjectCommandOutput,
  ListObjectsV2Command,
  PutObjectCommand,
  type S3Client,
  type S3ServiceException,
} from '@aws-sdk/client-s3';
import { type Backoff, pauseAfter } from '../../base/backoff.ts';
import { addAll } from '../../base/lists.ts';
import { errorOf } from '../../base/thrown.ts';
import { IDLE_MS } from './clients.ts';

/** An object as a listing shows it. ETags are kept without their quotes, which some servers refuse. */
export interface Listed {
  key: string;
  size: number;
  etag: string;
  /** To the second, as S3 keeps it. */
  modified: string;
}

export interface Page {
  objects: Listed[];
  more: boolean;
}

interface Opened extends Pick<Listed, 'etag' | 'size'> {
  body: AsyncIterable<Uint8Array>;
  /** An empty object that stands for a folder, as s3fs and others make. */
  isFolderMarker: boolean;
}

export interface Stored {
  text: string;
  etag: string;
}

/** Thrown when an object is not the version that a read or a write was meant for. */
export class MovedError extends Error {
  override readonly name = 'MovedError';
}

/** How many times to try a write that keeps conflicting. */
export const MOST_TRIES = 10;
export const AFTER_CONFLICT: Backoff = { firstMs: 10, longestMs: 1000 };

const FOLDER_TYPE = /^(application\/(x-)?|httpd\/unix-)directory\b/i;
const PLAIN_TEXT = 'text/plain; charset=utf-8';
const CONTENT_TYPES = new Map([
  ['json', 'application/json'],
  ['html', 'text/html; charset=utf-8'],
  ['csv', 'text/csv; charset=utf-8'],
]);

/** An answer's name comes from its test's, and so may end in anything. */
export function contentTypeOf(key: string): string {
  if (key.startsWith('answers/')) return PLAIN_TEXT;
  return CONTENT_TYPES.get(key.slice(key.lastIndexOf('.') + 1)) ?? PLAIN_TEXT;
}

export function bareEtag(etag = ''): string {
  return etag.replaceAll('"', '');
}

export class Bucket {
  readonly client: S3Client;
  readonly name: string;

  constructor(client: S3Client, name: string) {
    this.client = client;
    this.name = name;
  }

  /** The first objects under `prefix` whose keys come after `after`, in key order. */
  async page(prefix: string, after = '', size = 1000): Promise<Page> {
    const request = { Bucket: this.name, Prefix: prefix, MaxKeys: size, StartAfter: after || undefined };
    // XML cannot carry every key, so keys are asked for URL-encoded.
    let reply = await this.client.send(new ListObjectsV2Command({ ...request, EncodingType: 'url' }));
    // S3 may send an empty page and still have more, after many deletions.
    while (reply.IsTruncated && !reply.Contents?.length) {
      const ContinuationToken = reply.NextContinuationToken;
      reply = await this.client.send(new ListObjectsV2Command({ ...request, EncodingType: 'url', ContinuationToken }));
    }
    const objects = (reply.Contents ?? []).map(({ Key = '', Size = 0, ETag, LastModified }) => ({
      key: reply.EncodingType === 'url' ? decodeKey(Key) : Key,
      size: Size,
      etag: bareEtag(ETag),
      modified: `${LastModified?.toISOString().slice(0, 19)}Z`,
    }));
    return { objects, more: reply.IsTruncated ?? false };
  }

  async *pages(prefix: string, startAfter = ''): AsyncGenerator<Page> {
    for (let after = startAfter, more = true; more; ) {
      const page = await this.page(prefix, after);
      yield page;
      more = page.more;
      after = page.objects.at(-1)?.key ?? after;
    }
  }

  async list(prefix: string, after = ''): Promise<Listed[]> {
    const objects: Listed[] = [];
    for await (const page of this.pages(prefix, after)) addAll(objects, page.objects);
    return objects;
  }

  /** Streams exactly this version of an object, or of its bytes [start, end). */
  async *open({ key, etag }: Listed, range?: { start: number; end: number }): AsyncGenerator<Uint8Array> {
    const reply = await this.#get(key, range && `bytes=${range.start}-${range.end - 1}`);
    if (reply && bareEtag(reply.ETag) === etag) return yield* bodyOf(reply);
    (reply?.Body as IncomingMessage | undefined)?.destroy(); // an unread body would keep its socket
    throw new MovedError(`${key} was replaced or deleted`);
  }

  /** Calls `use` with the current version of an object, if it exists. The body is readable only during the call. */
  async withObject(key: string, use: (object: Opened) => Promise<void>): Promise<void> {
    const reply = await this.#get(key);
    if (!reply) return;
    try {
      const size = reply.ContentLength ?? 0;
      const isFolderMarker = size === 0 && FOLDER_TYPE.test(reply.ContentType ?? '');
      await use({ etag: bareEtag(reply.ETag), size, body: bodyOf(reply), isFolderMarker });
    } finally {
      const body = reply.Body as IncomingMessage;
      if (!body.readableEnded) body.destroy();
    }
  }

  /** A small object's text, cut short once it passes `limit` bytes. */
  async read(key: string, limit = Infinity): Promise<Stored | undefined> {
    const reply = await this.#get(key);
    if (!reply) return undefined;
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of bodyOf(reply)) {
      chunks.push(chunk);
      size += chunk.length;
      if (size > limit) break;
    }
    return { text: Buffer.concat(chunks).toString(), etag: bareEtag(reply.ETag) };
  }

  /**
   * Returns the new ETag, as `replace` and `overwrite` do.
   * @throws MovedError if the object exists.
   */
  create(key: string, body: string): Promise<string> {
    return this.#put(key, body, { IfNoneMatch: '*' });
  }

  /** @throws MovedError unless the object is the version `etag`. */
  replace(key: string, body: string, etag: string): Promise<string> {
    return this.#put(key, body, { IfMatch: etag });
  }

  /** Writes whatever is there. */
  overwrite(key: string, body: string): Promise<string> {
    return this.#put(key, body, {});
  }

  /** Writes an object unless it exists, and returns whether it did. */
  async createIfMissing(key: string, body: string): Promise<boolean> {
    for (let tries = 1; ; tries++) {
      try {
        await this.create(key, body);
        return true;
      } catch (error) {
        if (!(error instanceof MovedError)) throw error;
        // A 409 only says that another write was under way, and that one may have failed.
        if ((error.cause as S3ServiceException).$metadata.httpStatusCode === 412) return false;
        if (tries === MOST_TRIES) throw error;
      }
      await pauseAfter(tries, AFTER_CONFLICT);
    }
  }

  /** Deletes whatever is there. */
  async delete(key: string): Promise<void> {
    await this.client.send(new DeleteObjectCommand({ Bucket: this.name, Key: key })).catch(rethrowAsMoved);
  }

  /** @throws MovedError unless the object is the version `etag`. */
  async deleteIfUnchanged(key: string, etag: string): Promise<void> {
    await this.client
      .send(new DeleteObjectCommand({ Bucket: this.name, Key: key, IfMatch: etag }))
      .catch(rethrowAsMoved);
  }

  async #put(key: string, body: string, condition: { IfNoneMatch?: '*'; IfMatch?: string }): Promise<string> {
    const request = { Bucket: this.name, Key: key, Body: Buffer.from(body), ContentType: contentTypeOf(key) };
    const reply = await this.client.send(new PutObjectCommand({ ...request, ...condition })).catch(rethrowAsMoved);
    return bareEtag(reply.ETag);
  }

  async #get(key: string, range?: string): Promise<GetObjectCommandOutput | undefined> {
    try {
      return await this.client.send(new GetObjectCommand({ Bucket: this.name, Key: key, Range: range }));
    } catch (error) {
      // A range is only ever out of bounds because the object was replaced by a shorter one.
      if (['NoSuchKey', 'InvalidRange'].includes(errorOf(error).name)) return undefined;
      throw error;
    }
  }
}

export interface Buckets {
  input: Bucket;
  output: Bucket;
}

/** Keys in events and listings are form-encoded. */
export function decodeKey(encoded: string): string {
  return decodeURIComponent(encoded.replaceAll('+', ' '));
}

/** A body that stalls or ends early is an error, never a shorter file. Leaving early frees the socket. */
async function* bodyOf({ Body, ContentLength }: GetObjectCommandOutput): AsyncGenerator<Uint8Array> {
  const body = Body as IncomingMessage;
  if (!body.complete) body.setTimeout(IDLE_MS, () => body.destroy(new Error('S3 stopped sending an object')));
  let size = 0;
  for await (const chunk of body) {
    size += chunk.length;
    yield chunk;
  }
  if (size < (ContentLength ?? 0)) throw new Error(`S3 sent ${size} of ${ContentLength} bytes`);
}

/** Whether S3 refused a conditional request because the object is not as it was. */
export function isFailedCondition({ name, $metadata }: S3ServiceException): boolean {
  return $metadata?.httpStatusCode === 412 || $metadata?.httpStatusCode === 409 || name === 'NoSuchKey';
}

function rethrowAsMoved(error: S3ServiceException): never {
  throw isFailedCondition(error) ? new MovedError('Another write came first', { cause: error }) : error;
}
