import { firstIndexWhere } from '../../lib/base/lists.ts';
import { byKey } from '../../lib/batch/grading/names/letter-case.ts';
import { S3Store } from '../../node_modules/fauxqs/dist/s3/s3Store.js';
import type { S3Object } from '../../node_modules/fauxqs/dist/s3/s3Types.js';
import { BucketFolder } from './bucket-folder.ts';

/** A bucket's objects, with their keys also kept in S3's order. */
class Objects extends Map<string, S3Object> {
  readonly ordered: string[] = [];
  readonly #folder: BucketFolder | undefined;

  constructor(folder?: BucketFolder) {
    super();
    for (const object of folder?.load() ?? []) this.set(object.key, object);
    this.#folder = folder;
  }

  override set(key: string, object: S3Object): this {
    this.#folder?.save(object);
    if (!this.has(key)) this.ordered.splice(this.firstFrom(key), 0, key);
    return super.set(key, object);
  }

  override delete(key: string): boolean {
    this.#folder?.remove(key);
    if (this.has(key)) this.ordered.splice(this.firstFrom(key), 1);
    return super.delete(key);
  }

  firstFrom(key: string): number {
    return firstIndexWhere(this.ordered, (each) => byKey(each, key) >= 0);
  }
}

type Listing = S3Store['listObjects'];

/** fauxqs sorts a listing by locale but resumes it by code unit, and so loses keys between pages. */
export class OrderedStore extends S3Store {
  readonly #data: string | undefined;

  /** With `data`, the buckets are also kept in that folder. */
  constructor(data?: string) {
    super();
    this.#data = data;
  }

  get #buckets(): Map<string, Objects> {
    return Reflect.get(this, 'buckets');
  }

  override createBucket(name: string): void {
    if (this.hasBucket(name)) return;
    super.createBucket(name);
    this.#buckets.set(name, new Objects(this.#data === undefined ? undefined : new BucketFolder(this.#data, name)));
  }

  override listObjects(bucket: string, options: Parameters<Listing>[1] = {}): ReturnType<Listing> {
    const objects = this.#buckets.get(bucket);
    if (!objects) return super.listObjects(bucket, options); // which throws NoSuchBucket
    const { prefix = '', delimiter, maxKeys = 1000 } = options;
    const after = options.startAfter ?? options.marker ?? '';
    const page: ReturnType<Listing> = { objects: [], commonPrefixes: [], isTruncated: false };
    for (
      let at = objects.firstFrom(byKey(after, prefix) > 0 ? after : prefix);
      objects.ordered[at]?.startsWith(prefix);
      at++
    ) {
      const key = objects.ordered[at];
      const cut = delimiter ? key.indexOf(delimiter, prefix.length) : -1;
      const folder = cut < 0 ? undefined : key.slice(0, cut) + delimiter;
      if (key === after || (folder && [after, page.commonPrefixes.at(-1)].includes(folder))) continue;
      // fauxqs resumes after a page's last object, so a full page may not end in a folder that follows one.
      if (page.objects.length + page.commonPrefixes.length >= maxKeys) {
        const last = page.objects.at(-1)?.key;
        const commonPrefixes = page.commonPrefixes.filter((name) => last === undefined || byKey(name, last) < 0);
        return { ...page, commonPrefixes, isTruncated: true };
      }
      if (folder) page.commonPrefixes.push(folder);
      else page.objects.push(objects.get(key) as S3Object);
    }
    return page;
  }
}
