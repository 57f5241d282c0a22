import type { Road } from '../../core/solver/road.ts';
import { clamp, shape } from '../dom.ts';
import type { Canvas } from './canvas.ts';
import type { Journey } from './journey.ts';

const BAND = 12;
/** A green or a red narrower than this is widened, to WIDENED if the cycle has room. */
const VISIBLE = 7;
const WIDENED = 18;
/** The gap, in pixels, between a widened red and a car that passes it. */
const CLEARANCE = 8;

type Span = [start: number, end: number];

/** One green or one red of a light. The drawing and the readout both use these, so they agree. */
export interface Band {
  isGreen: boolean;
  /** Whether it is too short to draw to scale. */
  widened: boolean;
  /** When it truly begins and ends, on the diagram's axis. */
  times: Span;
  pixels: Span;
}

/** One light's greens and reds, from left to right. */
export function bands(canvas: Canvas, road: Road, best: Journey, row: number): Band[] {
  const { lights, folded, from, to, left, width, x } = canvas;
  const { t } = road;
  const green = road.green[lights[row]];
  const offset = road.offset[lights[row]];
  const arrive = best.arrive[lights[row]] - folded[row];
  const cycle = (t / (to - from)) * (width - left);
  // The shorter colour is placed, and the longer one fills what is left.
  const shortIsGreen = 2 * green < t;
  const [lead, length] = shortIsGreen ? [0, green] : [green, t - green];
  const widened = (cycle * length) / t < Math.min(VISIBLE, cycle / 4);
  const wide = Math.min(WIDENED, cycle / 3);

  /** Widening never puts the best trip's car in another colour than the one that it meets. */
  const spanFrom = (begins: number): Span => {
    if (!widened) return [x(begins), x(begins + length)];
    const clearance = shortIsGreen ? 0 : Math.min(CLEARANCE, wide / 2);
    let start = x(begins + length / 2) - wide / 2;
    if (arrive < begins) start = Math.max(start, x(arrive) + clearance);
    if (arrive >= begins + length) start = Math.min(start, x(arrive) - clearance - wide);
    return [start, start + wide];
  };

  const first = arrive - ((arrive + offset) % t) + lead;
  const all: Band[] = [];
  for (let begins = first + t * Math.floor((from - first) / t - 1); begins < to + t; begins += t) {
    const pixels = spanFrom(begins);
    const untilNext: Span = [pixels[1], spanFrom(begins + t)[0]];
    all.push(
      { isGreen: shortIsGreen, widened, times: [begins, begins + length], pixels },
      { isGreen: !shortIsGreen, widened: false, times: [begins + length, begins + t], pixels: untilNext },
    );
  }
  return all;
}

export function bandShapes({ left, width, y }: Canvas, all: Band[], row: number): SVGElement[] {
  let greens = '';
  let reds = '';
  for (const { isGreen, pixels } of all) {
    const [start, end] = pixels.map((edge) => clamp(edge, left, width));
    if (end <= start) continue;
    if (isGreen) greens += `M${start} ${y(row)}H${end}`;
    else reds += `M${start} ${y(row) - BAND / 2}H${end}v${BAND}H${start}z`;
  }
  return [shape('path', { class: 'band-green', d: greens }), shape('path', { class: 'band-red', d: reds })];
}
