import { grouped } from '../../base/counts.ts';
import type { Road } from '../../core/solver/road.ts';
import { clamp, setVisible, shape } from '../dom.ts';
import { DIGIT_WIDTH, label, tickLabels, ticks } from './axis.ts';
import { bandShapes, bands } from './bands.ts';
import { type Canvas, TOP } from './canvas.ts';
import type { Journey } from './journey.ts';

/** How far from a light a level drive is drawn. */
const STEP = 16;
/** Later times are labelled from the frame's start, or their digits would crowd out the ticks. */
const LATEST_PLAIN_TIME = 1e6;

/**
 * Draws the time-space diagram: time across, lights up the road. The work is bounded by the frame.
 * A note says if anything is not drawn to scale.
 */
export function drawDiagram(
  svg: SVGSVGElement,
  canvas: Canvas,
  road: Road,
  best: Journey,
  tried: Journey,
  chosen?: number,
): void {
  const { lights, folded } = canvas;
  svg.setAttribute('height', String(canvas.height));
  svg.ariaLabel = `Time-space diagram of lights ${grouped(lights[0] + 1)} to ${grouped(lights[0] + lights.length)}`;
  const rows = lights.map((_, row) => bands(canvas, road, best, row));
  const other = tried.start === best.start ? [] : [trip(canvas, tried, 'tried', best)];
  svg.replaceChildren(
    definitions(canvas),
    ...axes(canvas),
    ...rows.flatMap((each, row) => bandShapes(canvas, each, row)),
    trip(canvas, best, 'best'),
    ...other,
    ...ring(canvas, best, chosen),
    shape('path', { id: 'crosshair' }),
  );
  setVisible(
    'widened',
    rows.flat().some(({ widened }) => widened),
  );
  setVisible('folded', folded[folded.length - 1] > 0);
}

/** Marks the stop at this light, if any of that wait is in the frame. */
function ring({ lights, folded, from, to, x, y }: Canvas, best: Journey, light = -1): SVGElement[] {
  const row = lights.indexOf(light);
  const arrive = best.arrive[light] - folded[row];
  if (row < 0 || arrive > to || arrive + best.wait[light] < from) return [];
  return [shape('circle', { id: 'chosen', cx: x(Math.max(arrive, from)), cy: y(row), r: 10 })];
}

function definitions({ left, width, height }: Canvas): SVGElement {
  return shape(
    'defs',
    {},
    shape(
      'pattern',
      { id: 'hatch', width: 5, height: 5, patternUnits: 'userSpaceOnUse', patternTransform: 'rotate(45)' },
      shape('rect', { class: 'hatch-ground', width: 5, height: 5 }),
      shape('rect', { class: 'hatch-line', width: 2, height: 5 }),
    ),
    shape('clipPath', { id: 'frame' }, shape('rect', { x: left, width: width - left, height })),
  );
}

function axes({ lights, from, to, left, width, height, x, y }: Canvas): SVGElement[] {
  const origin = from > LATEST_PLAIN_TIME ? Math.ceil(from) : 0;
  const title = origin > 0 ? `seconds after time ${grouped(origin)}` : 'time in seconds';
  const times = ticks(from - origin, to - origin, width - left);
  return [
    label(0, 12, 'start', 'light'),
    ...lights.map((light, row) => label(left - 10, y(row) + 4, 'end', grouped(light + 1))),
    ...times.map((time) => shape('path', { class: 'grid', d: `M${x(origin + time)} ${TOP - 16}V${height - 38}` })),
    ...tickLabels(times, (time) => x(origin + time), height - 24, width),
    label(width, height - 5, 'end', `${title} →`),
  ];
}

/** A wait that `rival` shares is marked only once. */
function trip(canvas: Canvas, car: Journey, kind: 'best' | 'tried', rival?: Journey): SVGElement {
  const { lights, folded, from, to, width, x, y } = canvas;
  const corners: Corner[] = [];
  const marks = lights.flatMap((light, row) => {
    const arrive = car.arrive[light] - folded[row];
    const wait = car.wait[light];
    // Zoomed far in, a drive is all but level, and would seem to run along the light that it leaves or reaches.
    const [left] = corners.at(-1) ?? [Infinity];
    if (x(arrive) - left > 2 * width) corners.push([left, y(row - 1) - STEP], [x(arrive), y(row) + STEP]);
    corners.push([x(arrive), y(row)], [x(arrive + wait), y(row)]);
    if (wait === 0 || arrive > to || arrive + wait < from || car.arrive[light] === rival?.arrive[light]) return [];
    const text = `${grouped(wait)} s`;
    // The path rises to the right, so there is room above its left and below its right.
    const half = (DIGIT_WIDTH * text.length) / 2;
    const start = Math.max(canvas.left, x(arrive));
    const end = Math.min(width, x(arrive + wait));
    const middle = (start + end) / 2;
    const centre = rival ? Math.max(middle, start + half + 4) : Math.min(middle, end - half - 4);
    const dot = arrive >= from ? [shape('circle', { cx: x(arrive), cy: y(row), r: 5.5 })] : [];
    return [
      ...dot,
      label(clamp(centre, canvas.left + half, width - half), y(row) + (rival ? 20 : -11), 'middle', text, 'label'),
    ];
  });
  const d = `M${corners
    .slice(1)
    .flatMap((corner, i) => near(corners[i], corner, width))
    .join('L')}`;
  const lines = [...(rival ? [] : ['halo']), 'trip'].map((name) =>
    shape('path', { class: name, d, 'clip-path': 'url(#frame)' }),
  );
  // Where the car passes without waiting, a green dot says so at any scale.
  const passes = lights.flatMap((light, row) => {
    const time = car.arrive[light] - folded[row];
    const shown = car.wait[light] === 0 && time >= from && time <= to;
    return shown ? [shape('circle', { class: 'pass', cx: x(time), cy: y(row), r: rival ? 3.5 : 5 })] : [];
  });
  return shape('g', { class: kind }, ...lines, ...passes, ...marks);
}

type Corner = [x: number, y: number];

/** A stretch of the path, cut to just beyond the picture: zoomed in, it can be billions of pixels long. */
function near([x1, y1]: Corner, [x2, y2]: Corner, width: number): string[] {
  return [x1, x2].map((x, end) => {
    const kept = clamp(x, -20, width + 20);
    return `${kept} ${y1 + (y2 - y1) * (x1 === x2 ? end : clamp((kept - x1) / (x2 - x1), 0, 1))}`;
  });
}
