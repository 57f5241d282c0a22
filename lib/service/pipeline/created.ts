import { mapLimited } from '../../base/concurrency.ts';
import type { Bucket } from '../storage/bucket.ts';
import { deleteVersion, REQUESTS_AT_ONCE, type StoredOutputs, type Written } from './outputs.ts';
import type { OwnerOf } from './ownership.ts';

/**
 * The outputs that one invocation has created. Whoever removes a test lists its outputs after deleting it, and so cannot
 * see one that is created later still. The invocation that created such an output has to take it back.
 */
export class CreatedOutputs {
  readonly #bucket: Bucket;
  /** The version that was written last, by key. */
  readonly #etags = new Map<string, string>();

  constructor(bucket: Bucket) {
    this.#bucket = bucket;
  }

  get isEmpty(): boolean {
    return this.#etags.size === 0;
  }

  /** `stored` is what the outputs held before these writes. */
  note(written: Written[], stored: StoredOutputs): void {
    for (const { key, etag } of written) {
      const before = stored.get(key);
      const isOurs = before === undefined || before.etag === this.#etags.get(key);
      if (isOurs && etag !== undefined) this.#etags.set(key, etag);
      else this.#etags.delete(key);
    }
  }

  /** Deletes those that no input owns, unless someone has replaced them. Returns whether there were any. */
  async takeBackOrphans(ownerOf: OwnerOf): Promise<boolean> {
    const orphans = [...this.#etags].filter(([key]) => ownerOf(key) === undefined);
    await mapLimited(orphans, REQUESTS_AT_ONCE, async ([key, etag]) => {
      await deleteVersion(this.#bucket, key, etag);
      this.#etags.delete(key);
    });
    return orphans.length > 0;
  }
}
