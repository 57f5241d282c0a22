import { closeSync, openSync, readSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { CHUNK_BYTES } from '../../batch/grading/inflate.ts';

/** How often to yield to the event loop, for timers and signals. */
const TURN_MS = 50;

let lastTurn = 0;

/**
 * Yields a file's bytes, or those in [start, end). `size` is only a hint. Reads are synchronous, since for a small file
 * four trips through the thread pool take several times as long as solving it.
 */
export async function* chunksAt(
  path: Buffer,
  size: number,
  range?: { start: number; end: number },
): AsyncGenerator<Uint8Array> {
  const descriptor = openSync(path, 'r');
  try {
    const end = range?.end ?? Infinity;
    for (let at = range?.start ?? 0; at < end; ) {
      if (performance.now() - lastTurn > TURN_MS) {
        await nextTurn();
        lastTurn = performance.now();
      }
      // Ask for one extra byte, so that a short read shows the end of the file.
      const expected = at <= size ? size - at + 1 : CHUNK_BYTES;
      const chunk = Buffer.allocUnsafe(Math.min(expected, CHUNK_BYTES, end - at));
      // A pipe cannot be read at a position.
      const length = readSync(descriptor, chunk, 0, chunk.length, range ? at : null);
      if (length === 0) return;
      at += length;
      yield chunk.subarray(0, length);
      if (at === size && length < chunk.length) return;
    }
  } finally {
    closeSync(descriptor);
  }
}
