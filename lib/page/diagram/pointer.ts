import { on } from '../dom.ts';
import type { Canvas } from './canvas.ts';
import { clearReadout, type Drawn, readAt } from './readout.ts';

interface Gestures {
  /** What is drawn now, if anything is. */
  drawn(): Drawn | undefined;
  centreOn(time: number): void;
  beginAtLight(light: number): void;
  /** Zooms about a time, which stays where it is. */
  zoom(factor: number, time: number): void;
}

/** A press must move this far to be a drag, and its direction then decides what is dragged. */
const SLACK = 5;
/** How near to a dot's middle the pointer counts as on it, in pixels. */
const SNAP = 6;

/** Dragging and zooming, and a readout of the light and the second under the pointer. */
export function followPointer(svg: SVGSVGElement, { drawn, centreOn, beginAtLight, zoom }: Gestures): void {
  let drag: { x: number; y: number; canvas: Canvas; along?: 'time' | 'road' } | undefined;
  const placeOf = ({ clientX, clientY }: MouseEvent): { x: number; y: number } => {
    const box = svg.getBoundingClientRect();
    return { x: clientX - box.left, y: clientY - box.top };
  };
  const zoomAt = (event: MouseEvent, factor: number): void => {
    event.preventDefault();
    const canvas = drawn()?.canvas;
    if (canvas) zoom(factor, canvas.timeAt(placeOf(event).x));
  };

  on(svg, 'pointerdown', (event) => {
    const canvas = drawn()?.canvas;
    if (!canvas || event.button !== 0) return;
    drag = { ...placeOf(event), canvas };
    svg.setPointerCapture(event.pointerId);
  });
  // Not on pointerdown: the press then takes the focus from a box, and that redraws the diagram.
  on(svg, 'click', (event) => read(drawn(), placeOf(event)));
  on(svg, 'pointermove', (event) => {
    const { x, y } = placeOf(event);
    if (!drag) {
      read(drawn(), { x, y });
      return;
    }
    const across = x - drag.x;
    const down = y - drag.y;
    if (Math.hypot(across, down) > SLACK) drag.along ??= Math.abs(across) >= Math.abs(down) ? 'time' : 'road';
    const { from, to, lights, rowHeight, timeAt } = drag.canvas;
    if (drag.along === 'time') centreOn((from + to) / 2 + timeAt(drag.x) - timeAt(x));
    if (drag.along === 'road') beginAtLight(lights[0] + Math.round(down / rowHeight));
  });
  on(svg, 'lostpointercapture', () => {
    drag = undefined;
  });
  on(svg, 'pointerleave', ({ pointerType }) => {
    if (pointerType === 'mouse') clearReadout(); // after a touch, the readout stays
  });
  on(svg, 'dblclick', (event) => zoomAt(event, 4));
  // A pinch on a touchpad arrives as the wheel with Ctrl held. The wheel alone still scrolls the page.
  on(svg, 'wheel', (event) => event.ctrlKey && zoomAt(event, event.deltaY < 0 ? 1.25 : 0.8));
}

/** One pixel can span both colours of a light, so near a dot the readout snaps to that dot's exact second. */
function read(drawn: Drawn | undefined, { x, y }: { x: number; y: number }): void {
  if (!drawn) return;
  const { canvas, cars } = drawn;
  const row = canvas.rowAt(y);
  const distanceTo = (time: number): number => Math.hypot(canvas.x(time) - x, canvas.y(row) - y);
  const dots = cars.map(({ arrive }) => arrive[canvas.lights[row]] - canvas.folded[row]);
  const [nearest] = dots.filter((time) => distanceTo(time) <= SNAP).sort((a, b) => distanceTo(a) - distanceTo(b));
  readAt(drawn, { row, time: nearest ?? canvas.timeAt(x) });
}
