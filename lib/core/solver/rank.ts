import type { Scratch } from './scratch.ts';

const DIGIT_BITS = 10;
const DIGITS = 1 << DIGIT_BITS;
/** One array serves every pass. For a small test, making it anew would take longer than the sort. */
const SLOTS = new Int32Array(DIGITS + 1);

interface Ranking {
  sorted: Int32Array;
  /** `sorted[rank[i]]` is key i. Equal keys keep their order. */
  rank: Int32Array;
  /** The inverse of `rank`. */
  origins: Int32Array;
}

/**
 * Ranks keys in [0, bound) with a radix sort: O(n) for each ten bits of `bound`, whatever the keys.
 * `keys` becomes scratch space.
 */
export function rankKeys(keys: Int32Array, bound: number, scratch: Scratch): Ranking {
  let from: KeyList = { keys, origins: identity(scratch.ints(keys.length)) };
  let to: KeyList = { keys: scratch.ints(keys.length), origins: scratch.ints(keys.length) };
  for (let shift = 0; (bound - 1) >> shift > 0; shift += DIGIT_BITS) {
    distribute(from, to, firstSlots(from.keys, shift), shift);
    [from, to] = [to, from];
  }
  return { sorted: from.keys, rank: invert(from.origins, to.origins), origins: from.origins };
}

interface KeyList {
  keys: Int32Array;
  /** Where each key stood before sorting. */
  origins: Int32Array;
}

function identity(origins: Int32Array): Int32Array {
  for (let i = 0; i < origins.length; i++) origins[i] = i;
  return origins;
}

/** Where the first key with each digit belongs. */
function firstSlots(keys: Int32Array, shift: number): Int32Array {
  const slots = SLOTS.fill(0);
  for (let i = 0; i < keys.length; i++) slots[((keys[i] >> shift) & (DIGITS - 1)) + 1]++;
  for (let digit = 1; digit < DIGITS; digit++) slots[digit] += slots[digit - 1];
  return slots;
}

function distribute({ keys, origins }: KeyList, to: KeyList, slots: Int32Array, shift: number): void {
  const { keys: toKeys, origins: toOrigins } = to;
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i];
    const slot = slots[(key >> shift) & (DIGITS - 1)]++;
    toKeys[slot] = key;
    toOrigins[slot] = origins[i];
  }
}

function invert(origins: Int32Array, rank: Int32Array): Int32Array {
  for (let i = 0; i < origins.length; i++) rank[origins[i]] = i;
  return rank;
}
