import { formatRoad } from '../../lib/core/input/format.ts';
import { FULL_SIZE_KINDS } from '../../lib/core/suite/full-size-kinds.ts';
import { roadOfKind } from '../../lib/core/suite/road-kinds.ts';
import { SAMPLES } from '../../lib/core/suite/samples.ts';

/** What scripts/bench/baseline.cpp prints for each kind of road, at 200,000 lights and from seed 1. */
export const FULL_SIZE_ANSWERS = {
  random: 133080805525132,
  'short-reds': 99836594198503,
  covering: 99836594230062,
  descending: 99901549100212,
  'all-red': 299900548900213,
  'tiny-cycle': 99836594465035,
  'max-answer': 399997999800001,
  'blocked-at-the-end': 99898344672140,
};

/** Four small tests, named by their answers. */
export const [ELEVEN, THREE, FOUR, NINE] = Object.values(SAMPLES);

export const textOfKind = (name, n, seed) => formatRoad(roadOfKind(FULL_SIZE_KINDS[name], n, seed));

/** Yields `bytes` in chunks of the sizes that `size()` gives, reusing one buffer as file readers may. */
export async function* chunked(bytes, size) {
  const buffer = new Uint8Array(bytes.length + 3);
  for (let at = 0; at < bytes.length; ) {
    const chunk = bytes.subarray(at, at + size());
    buffer.set(chunk, 3);
    yield buffer.subarray(3, 3 + chunk.length);
    buffer.fill(0x39, 0, 3 + chunk.length);
    at += chunk.length;
  }
}
