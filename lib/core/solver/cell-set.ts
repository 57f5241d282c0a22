export const NONE = -1;

/**
 * A set of integers in [0, size), as a tree of 32-bit words: a bit says whether the word below it
 * holds anything. Every operation takes O(log32 size), which is five steps for four million cells.
 */
export class CellSet {
  /** Word w has the children 32w to 32w + 31, and word 1 is the root. */
  readonly #words: Int32Array;
  /** Cell c is the node `#firstLeaf + c`. */
  readonly #firstLeaf: number;

  constructor(size: number) {
    let firstLeaf = 32;
    while (firstLeaf < size) firstLeaf <<= 5;
    this.#firstLeaf = firstLeaf;
    this.#words = new Int32Array(((firstLeaf + size) >> 5) + 1);
  }

  add(cell: number): void {
    const words = this.#words;
    for (let node = this.#firstLeaf + cell; node > 1; node >>= 5) {
      const word = words[node >> 5];
      words[node >> 5] = word | (1 << node); // shifts count mod 32
      if (word !== 0) return;
    }
  }

  delete(cell: number): void {
    const words = this.#words;
    for (let node = this.#firstLeaf + cell; node > 1; node >>= 5) {
      words[node >> 5] &= ~(1 << node);
      if (words[node >> 5] !== 0) return;
    }
  }

  /** The next member going backwards round a circle of all cells, or NONE if the set is empty. */
  before(cell: number): number {
    const words = this.#words;
    let node = this.#firstLeaf + cell;
    // Climb until a word has a bit below ours. Reaching the root wraps round to the largest member.
    for (; node > 1; node >>= 5) {
      const lower = words[node >> 5] & ~(-1 << node);
      if (lower === 0) continue;
      node = (node & ~31) + 31 - Math.clz32(lower);
      break;
    }
    if (words[1] === 0) return NONE;
    while (node < this.#firstLeaf) node = (node << 5) + 31 - Math.clz32(words[node]);
    return node - this.#firstLeaf;
  }
}
