/** Makes a certificate from the solver's trace. It is not trusted: a bug here can only make a proof fail. */
import { rankKeys } from '../solver/rank.ts';
import { type Road, type Trip, wrap } from '../solver/road.ts';
import { Scratch } from '../solver/scratch.ts';
import type { Trace } from '../solver/trace.ts';
import { type Certificate, openingPhases, waitingAfter } from './lower-bound.ts';

/** A certificate that no trip waits less than this one. */
export function certificateFor(road: Road, { start, waiting }: Trip, { next }: Trace): Certificate {
  const opens = openingPhases(road);
  linkStops(road, opens, start, next);
  const scratch = new Scratch();
  const cover = coverOf(arcsOf(road, opens, next, waiting, scratch), road.t, scratch);
  scratch.release();
  return { next, cover };
}

/** Fills in `next` along one car's trip, since the sweep ends early once all cars have merged into the best. */
function linkStops({ t, green }: Road, opens: Int32Array, start: number, next: Int32Array): void {
  let phase = start | 0;
  let previous = -1;
  for (let light = 0; light < opens.length; light++) {
    if (wrap(opens[light] - phase, t) > t - green[light]) continue;
    if (previous >= 0) next[previous] = light;
    next[light] = light;
    previous = light;
    phase = opens[light];
  }
}

/** The runs of starts that lights rule out. Arc i holds [first[i], end[i]), and its end may be past t. */
interface Arcs {
  light: Int32Array;
  first: Int32Array;
  end: Int32Array;
}

/** Leaves out the lights that stop no car, and any arc inside the widest so far, so that there are fewer to sort. */
function arcsOf(road: Road, opens: Int32Array, next: Int32Array, waiting: number, scratch: Scratch): Arcs {
  const { t, green } = road;
  const rest = waitingAfter(road, opens, next);
  const light = scratch.ints(opens.length);
  const first = scratch.ints(opens.length);
  const end = scratch.ints(opens.length);
  let count = 0;
  let widestFirst = 0;
  let widestWidth = 0;
  for (let i = opens.length - 1; i >= 0; i--) {
    if (i > 0 && next[i] === 0) continue;
    const red = t - green[i];
    const width = red - Math.max(1, waiting - rest[i]) + 1;
    if (width <= 0) continue;
    const from = wrap(opens[i] - red, t);
    if (wrap(from - widestFirst, t) + width <= widestWidth) continue;
    if (width > widestWidth) {
      widestFirst = from;
      widestWidth = width;
    }
    light[count] = i;
    first[count] = from;
    end[count] = from + width;
    count++;
  }
  return { light: light.subarray(0, count), first: first.subarray(0, count), end: end.subarray(0, count) };
}

/** Takes the arcs in order, and keeps each that reaches further than those before it. */
function coverOf({ light, first, end }: Arcs, t: number, scratch: Scratch): Int32Array {
  // The arc that ends last may wrap round, and so be the one that rules out the start 0.
  let last = 0;
  for (let arc = 0; arc < end.length; arc++) if (end[arc] > end[last]) last = arc;
  const cover = [light[last]];
  let reached = end[last] - t;
  const { origins } = rankKeys(first, t, scratch);
  for (let i = 0; i < origins.length; i++) {
    const arc = origins[i];
    if (end[arc] <= reached) continue;
    reached = end[arc];
    cover.push(light[arc]);
  }
  return Int32Array.from(cover);
}
