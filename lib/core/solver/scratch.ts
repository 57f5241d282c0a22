/** Smaller arrays are cheap to make afresh. */
const SMALLEST_BYTES = 16 * 1024;
const MOST_SPARES = 32;

/** Buffers that nobody is using. They are held weakly, so any full garbage collection frees them. */
let spares: WeakRef<ArrayBuffer[]> | undefined;

/**
 * Zeroed arrays for one solve. Touching new memory can cost more than solving, so buffers are used again.
 * A buffer belongs to one Scratch until that is released, so solves that overlap never share one.
 */
export class Scratch {
  readonly #taken: ArrayBuffer[] = [];

  ints(length: number): Int32Array {
    return new Int32Array(this.#take(4 * length), 0, length);
  }

  doubles(length: number): Float64Array {
    return new Float64Array(this.#take(8 * length), 0, length);
  }

  /** After this, none of its arrays may be used. */
  release(): void {
    if (this.#taken.length === 0) return;
    const all = [...this.#taken.splice(0), ...(spares?.deref() ?? [])].slice(0, MOST_SPARES);
    spares = new WeakRef(all.sort((a, b) => a.byteLength - b.byteLength));
  }

  #take(bytes: number): ArrayBuffer {
    if (bytes < SMALLEST_BYTES) return new ArrayBuffer(bytes);
    const free = spares?.deref() ?? [];
    const at = free.findIndex(({ byteLength }) => byteLength >= bytes);
    const buffer = at < 0 ? new ArrayBuffer(bytes) : free.splice(at, 1)[0];
    if (at >= 0) new Uint8Array(buffer, 0, bytes).fill(0);
    this.#taken.push(buffer);
    return buffer;
  }
}
