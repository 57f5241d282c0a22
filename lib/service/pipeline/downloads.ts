import { mapLimited } from '../../base/concurrency.ts';
import { readAndProve, unpackedContent } from '../../batch/grading/file.ts';
import { mayBeTest } from '../../batch/grading/names/kinds.ts';
import { type Reading, readFile } from '../../batch/grading/reading.ts';
import type { Readings } from '../../batch/grading/sorting.ts';
import type { Proved } from '../../core/proof/prove.ts';
import type { Bucket, Listed } from '../storage/bucket.ts';

const FILES_AT_ONCE = 4;

/** Reads loose objects, and each version only once. */
export class Downloads {
  readonly #bucket: Bucket;
  readonly #read = new Map<string, { etag: string; reading: Reading<Proved> }>();

  constructor(bucket: Bucket) {
    this.#bucket = bucket;
  }

  /** Reads and solves the current version ahead of a listing. It is used only if the listing shows the same ETag. */
  async prefetch(key: string): Promise<void> {
    await this.#bucket.withObject(key, async ({ etag, size, body, isFolderMarker }) => {
      const content = unpackedContent({ name: key, size, open: () => body });
      const reading: Reading<Proved> = isFolderMarker
        ? { kind: 'folder-marker' }
        : await readFile(key, content, readAndProve, true);
      this.#read.set(key, { etag, reading });
    });
  }

  /**
   * Solves the objects in `toSolve`, and reads only enough of the others to classify them.
   * @throws MovedError if an object is no longer the version listed.
   */
  async readings(objects: Listed[], toSolve: Listed[]): Promise<Readings<Proved>> {
    const isAlone = !objects.some(({ key }) => mayBeTest(key));
    const read = async (object: Listed): Promise<[string, Reading<Proved>]> => {
      const { key, size, etag } = object;
      // A listing does not show whether an empty object marks a folder.
      if (size === 0 && this.#read.get(key)?.etag !== etag) await this.prefetch(key);
      const known = this.#read.get(key);
      if (known?.etag === etag && (isAlone || !known.reading.isCutShort)) return [key, known.reading];
      const content = unpackedContent({ name: key, size, open: () => this.#bucket.open(object) });
      const reading = await readFile(key, content, toSolve.includes(object) ? readAndProve : undefined, isAlone);
      this.#read.set(key, { etag, reading });
      return [key, reading];
    };
    return new Map(await mapLimited(objects, FILES_AT_ONCE, read));
  }
}
