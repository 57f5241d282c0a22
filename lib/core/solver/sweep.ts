import { CellSet, NONE } from './cell-set.ts';
import { rankKeys } from './rank.ts';
import { modulo, type Road, wrap } from './road.ts';
import type { Scratch } from './scratch.ts';
import type { Trace } from './trace.ts';

/**
 * The cars still in the running. A car's phase is (start + time waited) mod t.
 *
 * Invariant: the pieces are disjoint, and hold every phase that a car has after the lights swept so
 * far, each with the least waiting of such a car. Only a piece that never waited is wider than one.
 */
export interface Pieces {
  /** How many lights they have passed. */
  lights: number;
  /** The opening phase of the last of those. */
  opens: number;
  /** Piece i holds the phases [first[i], first[i] + width[i]) mod t. */
  first: Int32Array;
  width: Int32Array;
  waited: Float64Array;
}

/** Room for pieces, in phase order. A cell's width is 0 until it gets a piece, and -i once light i has removed that. */
type Cells = Pick<Pieces, 'first' | 'width' | 'waited'>;

/** Waiting at the first light is always worse than starting later, so its green is the only piece. */
export function afterFirstLight({ t, green, offset }: Road): Pieces {
  const opens = wrap(-offset[0], t);
  return { lights: 1, opens, first: Int32Array.of(opens), width: green.slice(0, 1), waited: Float64Array.of(0) };
}

/** Takes the pieces through the next `count` lights, in O(pieces + count): each light adds at most one piece. */
export function sweep(road: Road, before: Pieces, count: number, scratch: Scratch, trace?: Trace): Pieces {
  const held = before.first.length;
  const size = held + count;
  const lights = before.lights + count;
  const keys = scratch.ints(size);
  keys.set(before.first);
  openingPhases(road, before, keys.subarray(held));
  const opens = keys[size - 1];

  const { sorted, rank, origins } = rankKeys(keys, road.t, scratch);
  const cells: Cells = { first: sorted, width: scratch.ints(size), waited: scratch.doubles(size) };
  const live = new CellSet(size); // the cells that are not empty
  place(before, cells, live, rank);
  passLights(cells, live, road, before.lights, rank.subarray(held));
  trace?.swept(before.lights, origins, cells.width);

  const left = compactCells(cells);
  const { first, width, waited } = cells;
  return {
    lights,
    opens,
    first: first.subarray(0, left),
    width: width.subarray(0, left),
    waited: waited.subarray(0, left),
  };
}

/** For each of the next lights, the phase of a car that reaches it just as it turns green. */
function openingPhases({ t, offset, gaps }: Road, before: Pieces, opens: Int32Array): void {
  const last = before.lights - 1;
  const inverse = 1 / t;
  let behind = ((before.opens + offset[last]) % t) | 0; // minus the driving so far, mod t
  for (let i = 0; i < opens.length; i++) {
    behind = wrap(behind - modulo(gaps[last + i], t, inverse), t);
    opens[i] = wrap(behind - offset[last + i + 1], t);
  }
}

function place(pieces: Pieces, { width, waited }: Cells, live: CellSet, rank: Int32Array): void {
  for (let piece = 0; piece < pieces.width.length; piece++) {
    const cell = rank[piece];
    live.add(cell);
    width[cell] = pieces.width[piece];
    waited[cell] = pieces.waited[piece];
  }
}

function passLights(
  { first, width, waited }: Cells,
  live: CellSet,
  { t, green }: Road,
  firstLight: number,
  rank: Int32Array,
): void {
  for (let i = 0; i < rank.length; i++) {
    const light = firstLight + i;
    const cell = rank[i];
    const opens = first[cell];
    const red = t - green[light];
    let leastWaited = Infinity;
    let passing = 1;
    // Walk back from the opening phase through the red arc, which lies 1 to `red` seconds behind it.
    for (let piece = live.before(cell); piece !== NONE; piece = live.before(piece)) {
      const firstBehind = wrap(opens - first[piece], t);
      const lastBehind = firstBehind - width[piece] + 1;
      if (lastBehind > red) break;
      if (lastBehind < 0) passing = Math.min(1 - lastBehind, green[light]); // it reaches into the green
      const total = waited[piece] + Math.max(lastBehind, 0);
      if (total < leastWaited) leastWaited = total;
      if (firstBehind > red) {
        width[piece] = firstBehind - red; // its front still gets through
        break;
      }
      live.delete(piece);
      width[piece] = -light;
    }
    if (leastWaited === Infinity) continue;
    live.add(cell);
    width[cell] = passing;
    waited[cell] = leastWaited;
  }
}

/** Moves the pieces to the front, and returns their count. */
function compactCells({ first, width, waited }: Cells): number {
  let count = 0;
  for (let cell = 0; cell < width.length; cell++) {
    if (width[cell] <= 0) continue;
    first[count] = first[cell];
    width[count] = width[cell];
    waited[count++] = waited[cell];
  }
  return count;
}
