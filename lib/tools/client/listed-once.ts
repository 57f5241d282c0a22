import { byKey } from '../../batch/grading/names/letter-case.ts';
import { ANSWERS, RESULTS } from '../../service/pipeline/keys.ts';
import { firstFrom } from '../../service/pipeline/listing.ts';
import { Bucket, type Buckets, type Listed, type Page } from '../../service/storage/bucket.ts';

/**
 * A bucket that lists all of a prefix once, and serves every later listing within that prefix from memory. Use it for one
 * look at the bucket, and never across a write.
 */
class ListedOnce extends Bucket {
  readonly #bucket: Bucket;
  readonly #listings = new Map<string, Promise<Listed[]>>();

  /** The listings start at once. */
  constructor(bucket: Bucket, prefixes: string[]) {
    super(bucket.client, bucket.name);
    this.#bucket = bucket;
    for (const prefix of prefixes) {
      const listing = bucket.list(prefix);
      listing.catch(() => {}); // whoever asks for a page gets the error
      this.#listings.set(prefix, listing);
    }
  }

  override async page(prefix: string, after = '', size = 1000): Promise<Page> {
    const [, listing] = [...this.#listings].find(([listed]) => prefix.startsWith(listed)) ?? [];
    if (!listing) return this.#bucket.page(prefix, after, size);
    const all = await listing;
    const objects: Listed[] = [];
    for (let at = firstFrom(all, byKey(after, prefix) > 0 ? after : prefix); all[at]?.key.startsWith(prefix); at++) {
      if (all[at].key === after) continue;
      if (objects.length === size) return { objects, more: true };
      objects.push(all[at]);
    }
    return { objects, more: false };
  }
}

/** The buckets for one look at everything under a prefix: its inputs, and their answers and results. */
export function listedOnce({ input, output }: Buckets, prefix: string): Buckets {
  return {
    input: new ListedOnce(input, [prefix]),
    output: new ListedOnce(output, [ANSWERS + prefix, RESULTS + prefix]),
  };
}
