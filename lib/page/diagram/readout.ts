import { grouped } from '../../base/counts.ts';
import type { Road } from '../../core/solver/road.ts';
import { byId, clamp, setText } from '../dom.ts';
import type { Canvas } from './canvas.ts';
import type { Journey } from './journey.ts';

export interface Drawn {
  canvas: Canvas;
  road: Road;
  /** Each has a dot where it reaches a light. */
  cars: Journey[];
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
export function readAt({ canvas, road }: Drawn, at: Spot): void {
  const light = canvas.lights[at.row];
  const time = Math.floor(at.time) + canvas.folded[at.row];
  if (at.time < canvas.from || time < 0) {
    clearReadout();
    return;
  }
  spot = at;
  const second = (time + road.offset[light]) % road.t;
  const green = road.green[light];
  const state =
    second < green ? `green for ${grouped(green - second)} s more` : `red for ${grouped(road.t - second)} s more`;
  setText(
    'readout',
    `Light ${grouped(light + 1)} at time ${grouped(time)}: second ${grouped(second)} of its cycle, ${state}.`,
  );
  byId('crosshair').setAttribute('d', `M${canvas.x(at.time)} ${canvas.y(at.row) - 15}v30`);
}

/** The arrow keys move the readout about the diagram, from its first light and its first second. */
export function followKeys(svg: SVGSVGElement, drawnNow: () => Drawn | undefined): void {
  svg.addEventListener('keydown', (event) => {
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
  svg.addEventListener('blur', clearReadout);
}
