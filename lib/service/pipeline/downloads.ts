import { mapLimited } from '../../base/concurrency.ts';
import { type ReadAndSolve, unpackedContent } from '../../batch/grading/file.ts';
import { type Reading, readFile } from '../../batch/grading/reading.ts';
import type { Readings } from '../../batch/grading/sorting.ts';
import type { Solution } from '../../core/solve.ts';
import type { Bucket, Listed } from '../storage/bucket.ts';

const FILES_AT_ONCE = 4;

/** Reads loose objects, caching each version. If `solveFor` returns undefined, reads only enough to classify. */
export class Downloads<S extends Solution> {
  readonly #bucket: Bucket;
  readonly #solveFor: (key: string) => ReadAndSolve<S> | undefined;
  readonly #read = new Map<string, { etag: string; reading: Reading<S> }>();

  constructor(bucket: Bucket, solveFor: (key: string) => ReadAndSolve<S> | undefined = () => undefined) {
    this.#bucket = bucket;
    this.#solveFor = solveFor;
  }

  /** Prefetches the current version. It is used only if a listing shows the same ETag. */
  async readAndSolveCurrent(key: string): Promise<void> {
    await this.#bucket.withObject(key, async ({ etag, size, body, isFolderMarker }) => {
      const content = unpackedContent({ name: key, size, open: () => body });
      const reading = isFolderMarker ? { isFolderMarker } : await readFile(key, content, this.#solveFor(key));
      this.#read.set(key, { etag, reading });
    });
  }

  /** @throws MovedError if an object is no longer the version listed. */
  async readings(objects: Listed[]): Promise<Readings<S>> {
    const read = async (object: Listed): Promise<[string, Reading<S>]> => {
      const { key, size, etag } = object;
      // A listing does not show whether an empty object marks a folder.
      if (size === 0 && this.#read.get(key)?.etag !== etag) await this.readAndSolveCurrent(key);
      const known = this.#read.get(key);
      if (known?.etag === etag) return [key, known.reading];
      const content = unpackedContent({ name: key, size, open: () => this.#bucket.open(object) });
      const reading = await readFile(key, content, this.#solveFor(key));
      this.#read.set(key, { etag, reading });
      return [key, reading];
    };
    return new Map(await mapLimited(objects, FILES_AT_ONCE, read));
  }
}
