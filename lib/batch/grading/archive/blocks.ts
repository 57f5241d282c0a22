import { MiB } from '../../../core/input/limits.ts';
import type { ArchiveFile } from './entry.ts';

const BLOCK_BYTES = 8 * MiB;
const KEPT_BLOCKS = 3;

/** A block cache that turns a zip's many small reads into a few large ones, and prefetches the next block. */
export class Blocks {
  readonly #file: ArchiveFile;
  readonly #kept = new Map<number, Promise<Buffer>>();
  readonly #underWay = new Set<Promise<unknown>>();

  constructor(file: ArchiveFile) {
    this.#file = file;
  }

  /** The bytes in [start, end), or as many of them as there are. */
  async *read(start: number, end: number): AsyncGenerator<Buffer> {
    for (let at = start; at < Math.min(end, this.#file.size); ) {
      const part = await this.#part(at, end);
      at += part.length;
      yield part;
    }
  }

  /** Like `read`, but returns one buffer. It is a view of the cached block unless the range spans blocks. */
  async bytes(start: number, end: number): Promise<Buffer> {
    const parts: Buffer[] = [];
    for (let at = start; at < Math.min(end, this.#file.size); ) {
      const part = await this.#part(at, end);
      at += part.length;
      parts.push(part);
    }
    return parts.length === 1 ? parts[0] : Buffer.concat(parts);
  }

  /** Waits for any block that was fetched ahead and never used. */
  async close(): Promise<void> {
    await Promise.all(this.#underWay);
  }

  /** As much of [start, end) as lies in one block. */
  async #part(start: number, end: number): Promise<Buffer> {
    const blockStart = start - (start % BLOCK_BYTES);
    const block = this.#block(blockStart);
    if (blockStart + BLOCK_BYTES < this.#file.size) this.#block(blockStart + BLOCK_BYTES);
    return (await block).subarray(start - blockStart, end - blockStart);
  }

  #block(start: number): Promise<Buffer> {
    const kept = this.#kept.get(start);
    if (kept) return kept;
    for (const old of this.#kept.keys()) if (this.#kept.size >= KEPT_BLOCKS) this.#kept.delete(old);
    const block = this.#fetch(start);
    const forget = (): boolean => this.#underWay.delete(settled);
    const settled: Promise<unknown> = block.then(forget, forget);
    this.#underWay.add(settled);
    this.#kept.set(start, block);
    return block;
  }

  async #fetch(start: number): Promise<Buffer> {
    const end = Math.min(start + BLOCK_BYTES, this.#file.size);
    const block = Buffer.alloc(end - start);
    let filled = 0;
    for await (const chunk of this.#file.open({ start, end })) {
      block.set(chunk, filled);
      filled += chunk.length;
    }
    return block;
  }
}
