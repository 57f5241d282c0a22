import { waitingFrom } from './drive.ts';
import { isOneCar, passWhileFew } from './few-pieces.ts';
import { earliestFreeRun } from './free-run.ts';
import { type Road, type Trip, wrap } from './road.ts';
import { Scratch } from './scratch.ts';
import { afterFirstLight, type Pieces, sweep } from './sweep.ts';
import type { Trace } from './trace.ts';

/** The first blocks are small, because on most roads a few lights leave only a few pieces. */
const FIRST_CELLS = 64;
/** This many cells stay in the processor's cache, so a block grows past it only to hold its pieces. */
const CACHED_CELLS = 32_768;
const GROWTH = 8;

/** The least waiting, and the earliest start in [0, t) that achieves it. */
export function bestTrip(road: Road, trace?: Trace): Trip {
  const n = road.green.length;
  const freeRun = earliestFreeRun(road);
  if (freeRun) return freeRun;
  let pieces = passWhileFew(road, afterFirstLight(road), trace);
  let scratch = new Scratch();
  for (let cells = FIRST_CELLS; pieces.lights < n && !isOneCar(pieces); ) {
    const spent = scratch;
    scratch = new Scratch();
    pieces = sweep(road, pieces, Math.min(cells - pieces.first.length, n - pieces.lights), scratch, trace);
    spent.release();
    pieces = passWhileFew(road, pieces, trace);
    // At least half of a block's cells are for new lights, so carrying pieces over at most doubles the work.
    if (cells < CACHED_CELLS || 2 * pieces.first.length > cells) cells *= GROWTH;
  }
  const { start, waiting } = cheapest(pieces, road.t);
  scratch.release();
  // Cars merge and never part, so the last one left is the best, whatever the other lights are.
  return { start, waiting: pieces.lights < n ? waitingFrom(road, start) : waiting };
}

function cheapest({ first, width, waited }: Pieces, t: number): Trip {
  let waiting = Infinity;
  for (let piece = 0; piece < waited.length; piece++) if (waited[piece] < waiting) waiting = waited[piece];
  const behind = (waiting % t) | 0; // how far a car's start is behind its phase
  let start = t;
  for (let piece = 0; piece < waited.length; piece++) {
    if (waited[piece] !== waiting) continue;
    const wraps = first[piece] + width[piece] > t;
    start = Math.min(start, wraps ? 0 : wrap(first[piece] - behind, t));
  }
  return { start, waiting };
}
