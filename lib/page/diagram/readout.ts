import { grouped } from '../../base/counts.ts';
import type { Road } from '../../core/solver/road.ts';
import { byId, clamp, on, setText } from '../dom.ts';
import { bands } from './bands.ts';
import type { Canvas } from './canvas.ts';
import type { Journey } from './journey.ts';

export interface Drawn {
  canvas: Canvas;
  road: Road;
  /** Each has a dot where it reaches a light. */
  cars: [best: Journey, tried: Journey];
}

/** A row of the diagram, and a time along its axis. */
interface Spot {
  row: number;
  time: number;
}

const MOUSE_HINT =
  'Point at the diagram or use the arrow keys on it to read it. Drag to move it, and double-click to zoom in.';
const TOUCH_HINT = 'Tap the diagram to read it, and drag it sideways to move it. The buttons below zoom.';

/** How far each key moves the spot: in rows, and in steps of time. */
const ARROWS: Record<string, [number, number]> = {
  ArrowUp: [1, 0],
  ArrowDown: [-1, 0],
  ArrowRight: [0, 1],
  ArrowLeft: [0, -1],
};
/** A step is a second, or more where seconds would take more steps than this to cross the diagram. */
const MOST_STEPS = 100;

/** The spot that the readout describes, if any. */
let spot: Spot | undefined;

export function clearReadout(): void {
  spot = undefined;
  setText('readout', matchMedia('(pointer: coarse)').matches ? TOUCH_HINT : MOUSE_HINT);
  byId('crosshair')?.setAttribute('d', '');
}

/** Says what the light is doing at a spot, and marks it. */
export function readAt(drawn: Drawn, at: Spot): void {
  const { canvas } = drawn;
  if (at.time < canvas.from || at.time + canvas.folded[at.row] < 0) {
    clearReadout();
    return;
  }
  spot = at;
  setText('readout', `Light ${grouped(canvas.lights[at.row] + 1)} ${reading(drawn, at)}.`);
  byId('crosshair').setAttribute('d', `M${canvas.x(at.time)} ${canvas.y(at.row) - 15}v30`);
}

/** Describes what is drawn at a spot: a car's dot, or else a band, which may cover more than its true times. */
function reading({ canvas, road, cars }: Drawn, at: Spot): string {
  const light = canvas.lights[at.row];
  const folded = canvas.folded[at.row];
  let time = Math.floor(at.time) + folded;
  const isDot = cars.some(({ arrive }) => arrive[light] - folded === at.time);
  const band = bands(canvas, road, cars[0], at.row).find(({ pixels }) => canvas.x(at.time) < pixels[1]);
  if (band && !isDot) {
    const [begins, ends] = band.times.map((edge) => edge + folded);
    const lasts = `${band.isGreen ? 'green' : 'red'} for ${grouped(ends - begins)} s`;
    if (band.widened) return `is ${lasts}, from time ${grouped(begins)} to ${grouped(ends)}`;
    time = clamp(time, begins, ends - 1);
  }
  const second = (time + road.offset[light]) % road.t;
  const green = road.green[light];
  const state = second < green ? `green for ${grouped(green - second)}` : `red for ${grouped(road.t - second)}`;
  return `at time ${grouped(time)}: second ${grouped(second)} of its cycle, ${state} s more`;
}

/** The arrow keys move the readout about the diagram, from its first light and its first second. */
export function followKeys(svg: SVGSVGElement, drawnNow: () => Drawn | undefined): void {
  svg.tabIndex = 0; // Firefox gives it no focus otherwise
  on(svg, 'keydown', (event) => {
    const drawn = drawnNow();
    if (!drawn || !Object.hasOwn(ARROWS, event.key) || event.altKey) return;
    event.preventDefault();
    const { from, to, lights } = drawn.canvas;
    const first = Math.max(0, Math.ceil(from));
    if (!spot) {
      readAt(drawn, { row: 0, time: first });
      return;
    }
    const [rows, steps] = ARROWS[event.key];
    const step = Math.ceil((to - from) / MOST_STEPS);
    readAt(drawn, {
      row: clamp(spot.row + rows, 0, lights.length - 1),
      time: clamp(Math.floor(spot.time) + steps * step, first, Math.floor(to)),
    });
  });
  on(svg, 'blur', clearReadout);
}
