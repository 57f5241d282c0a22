import { grouped } from '../../base/counts.ts';
import { shape } from '../dom.ts';
import { DIGIT_WIDTH, label, tickLabels, ticks } from './axis.ts';

const HEIGHT = 150;
const PLOT_TOP = 26;
const PLOT_BOTTOM = 46;
/** Half of a slider's thumb, whose middle stops this far from either end. */
const THUMB = 8;
const MOST_POINTS = 60;

/** Plots trip time against start, and returns the width that lines a slider up with it. */
export function drawPlot(svg: SVGSVGElement, trips: number[], best: number, tried: number): number {
  const shortest = trips[best];
  const longest = Math.max(...trips);
  const width = svg.clientWidth;
  const left = 18 + DIGIT_WIDTH * grouped(longest).length;
  const x = (start: number): number => left + (start / (trips.length - 1)) * (width - left - THUMB);
  const y = (trip: number): number =>
    HEIGHT - PLOT_BOTTOM - ((trip - shortest) / (longest - shortest || 1)) * (HEIGHT - PLOT_TOP - PLOT_BOTTOM);
  const dot = (start: number, r: number, kind = ''): SVGElement =>
    shape('circle', { cx: x(start), cy: y(trips[start]), r, class: kind });
  svg.setAttribute('height', String(HEIGHT));
  svg.replaceChildren(
    label(0, 13, 'start', 'trip in seconds'),
    ...[...new Set([shortest, longest])].flatMap((trip) => [
      shape('path', { class: 'grid', d: `M${left} ${y(trip)}H${width}` }),
      label(left - 12, y(trip) + 4, 'end', grouped(trip)),
    ]),
    ...tickLabels(ticks(0, trips.length - 1, width - left), x, HEIGHT - 24, width),
    label(width, HEIGHT - 5, 'end', 'start →'),
    shape('path', { class: 'curve', d: `M${trips.map((trip, start) => `${x(start)} ${y(trip)}`).join('L')}` }),
    ...(trips.length <= MOST_POINTS ? trips.map((_, start) => dot(start, 2.5, 'point')) : []),
    shape('g', { class: 'tried' }, dot(tried, 6)),
    shape('g', { class: 'best' }, dot(best, 6)),
  );
  return width - left + THUMB;
}
