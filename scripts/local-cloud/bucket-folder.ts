import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, realpathSync, rmSync, statSync, utimesSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { contentTypeOf } from '../../lib/service/storage/bucket.ts';
import { DRAFT_PREFIX, save } from '../../lib/tools/disk/save.ts';
import type { S3Object } from '../../node_modules/fauxqs/dist/s3/s3Types.js';

/** A step of a key that every file system takes as it is. */
const PLAIN = /^(?!\.\.?$)[^\\:*?"<>|\p{Cc}]*[^\\:*?"<>|\p{Cc}. ]$/u;

/**
 * One bucket on disk. An object is the plain file DATA/bucket/key, which may be edited while the cloud is stopped.
 * DATA/bucket.other has each object whose key cannot be a path, beside a record of its key and ETag. It also has the
 * ETags of plain files that were uploaded in parts, which hold for as long as the file is not edited.
 */
export class BucketFolder {
  readonly #plain: string;
  readonly #other: string;
  readonly #paths = new Map<string, string>();

  constructor(data: string, bucket: string) {
    for (const name of [bucket, `${bucket}.other`]) mkdirSync(join(data, name), { recursive: true });
    this.#plain = realpathSync.native(join(data, bucket));
    this.#other = join(data, `${bucket}.other`);
  }

  *load(): Generator<S3Object> {
    for (const entry of readdirSync(this.#plain, { recursive: true, withFileTypes: true })) {
      const path = join(entry.parentPath, entry.name);
      const isObject = entry.isFile() && !entry.name.startsWith(DRAFT_PREFIX);
      if (isObject) yield this.#read(path, relative(this.#plain, path).replaceAll(sep, '/'));
    }
    for (const name of readdirSync(this.#other).filter((each) => each.endsWith('.json'))) {
      const { key, etag } = JSON.parse(readFileSync(join(this.#other, name), 'utf8'));
      const path = this.#otherPath(key);
      const plain = this.#paths.get(key);
      // Somebody may have put a corrected file at the key's plain path.
      if (!plain || statSync(plain).ctimeMs < statSync(path).mtimeMs) yield this.#read(path, key, etag);
    }
  }

  save({ key, body, etag, lastModified }: S3Object): void {
    const plain = this.#plainPath(key);
    const other = this.#otherPath(key);
    save(plain ?? other, body);
    utimesSync(plain ?? other, lastModified, lastModified);
    // The old version goes only once the new one is whole.
    if (plain) this.#removeOther(key);
    else save(`${other}.json`, JSON.stringify({ format: 1, key, etag }));
    if (plain && etag.includes('-')) save(`${other}.etag`, JSON.stringify({ format: 1, etag, md5: md5Of(body) }));
    this.#paths.set(key, plain ?? other);
  }

  remove(key: string): void {
    const path = this.#paths.get(key);
    if (path === undefined) return;
    this.#removeOther(key);
    rmSync(path, { force: true });
    this.#paths.delete(key);
  }

  #otherPath(key: string): string {
    return join(this.#other, createHash('sha256').update(key).digest('hex'));
  }

  #removeOther(key: string): void {
    for (const ending of ['.json', '.etag', '']) rmSync(this.#otherPath(key) + ending, { force: true });
  }

  /** Undefined where the path is taken: by a folder, by a file above it, or by a name in other letter case. */
  #plainPath(key: string): string | undefined {
    const path = join(this.#plain, key);
    if (this.#paths.get(key) === path) return path;
    if (!key.split('/').every((step) => PLAIN.test(step) && Buffer.byteLength(step) < 256)) return undefined;
    try {
      mkdirSync(dirname(path), { recursive: true });
      return realpathSync.native(dirname(path)) === dirname(path) && !existsSync(path) ? path : undefined;
    } catch {
      return undefined;
    }
  }

  #etagOf(key: string, body: Buffer): string {
    const md5 = md5Of(body);
    const path = `${this.#otherPath(key)}.etag`;
    const record = existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : undefined;
    return record?.md5 === md5 ? record.etag : `"${md5}"`;
  }

  #read(path: string, key: string, etag?: string): S3Object {
    const body = readFileSync(path);
    this.#paths.set(key, path);
    return {
      key,
      body,
      contentType: contentTypeOf(key),
      contentLength: body.length,
      etag: etag ?? this.#etagOf(key, body),
      lastModified: statSync(path).mtime,
      metadata: {},
    };
  }
}

function md5Of(body: Buffer): string {
  return createHash('md5').update(body).digest('hex');
}
