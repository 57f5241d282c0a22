import { counted, grouped } from '../../base/counts.ts';
import type { Solution } from '../../core/solve.ts';
import type { Road } from '../../core/solver/road.ts';
import { byId, clamp, element, onClick, setShown, setText } from '../dom.ts';
import { type Canvas, canvasFor } from './canvas.ts';
import { drawDiagram } from './diagram.ts';
import { type Frame, frameFor, LIGHTS_SHOWN, type View } from './frame.ts';
import { type Journey, journey, waitingByStart } from './journey.ts';
import { drawPlot } from './plot.ts';
import { followPointer } from './pointer.ts';
import { clearReadout, type Drawn, followKeys } from './readout.ts';
import { StopList } from './stop-list.ts';

interface Scene {
  road: Road;
  solution: Solution;
  best: Journey;
  tried: Journey;
  /** The trip time from each start, for a small test. */
  trips?: number[];
}

/** A solved test, with the controls that move about in it. */
export class Explorer {
  readonly #onTry: (start: number) => void;
  #scene!: Scene;
  /** Undefined while no test is shown. */
  #canvas: Canvas | undefined;
  #view: View = { firstLight: 0, zoom: 1 };
  #start = 0;
  /** The selected stop. Cleared when the diagram is moved along the road. */
  #stop: number | undefined;
  #stopList!: StopList;
  #drawing = 0;

  /** `onTry` is called with each start that the user chooses. */
  constructor(onTry: (start: number) => void) {
    this.#onTry = onTry;
    onNumber('start', (typed) => {
      this.#tryStart(typed);
      this.#onTry(this.#start);
      this.#move({});
    });
    onNumber('light', (typed) => typed !== '' && this.#beginAt(Math.round(Number(typed)) - 1));
    for (const id of ['start-number', 'light-number'])
      byId(id).addEventListener('blur', () => this.#canvas && this.#showNumbers());
    onClick('earlier', () => this.#pan(-1));
    onClick('later', () => this.#pan(1));
    onClick('zoom-in', () => this.#zoom(2));
    onClick('zoom-out', () => this.#zoom(1 / 2));
    onClick('fit', () => this.#move({ zoom: 1, centre: undefined }));
    onClick('next-stop', () => this.#goTo(this.#nextStop()));
    onClick('previous-stop', () => this.#goTo(this.#previousStop()));
    addEventListener('resize', () => this.#canvas && this.#move({}));
    const drawn = (): Drawn | undefined =>
      this.#canvas && { canvas: this.#canvas, road: this.#scene.road, cars: [this.#scene.best, this.#scene.tried] };
    followKeys(byId('diagram'), drawn);
    followPointer(byId('diagram'), {
      drawn,
      centreOn: (time) => this.#move({ centre: Math.max(0, time) }),
      beginAtLight: (light) => this.#beginAt(light),
      zoom: (factor, time) => this.#zoom(factor, time),
    });
  }

  clear(): void {
    cancelAnimationFrame(this.#drawing);
    this.#canvas = undefined;
  }

  /** Without a start to try, a small test shows its worst beside its best. */
  show(road: Road, solution: Solution, start = ''): void {
    const best = journey(road, solution.start);
    const trips = waitingByStart(road)?.map((waiting) => solution.moving + waiting);
    this.#scene = { road, solution, best, tried: best, trips };
    this.#start = trips?.indexOf(Math.max(...trips)) ?? best.start;
    this.#tryStart(start);
    this.#view = { firstLight: 0, zoom: 1 };
    this.#stop = undefined;
    this.#stopList = new StopList(best, (light) => this.#goTo(light));
    for (const name of ['answer', 'moving', 'waiting'] as const) setText(name, `${grouped(solution[name])} s`);
    setText('start', grouped(solution.start));
    setText('digits', String(solution.answer));
    const warnings = solution.warnings.map(({ line, message }) => element('li', `Warning, line ${line}: ${message}`));
    byId('warnings').replaceChildren(...warnings);
    setShown('lights', solution.n > LIGHTS_SHOWN);
    setShown('jumps', best.stops.length > 0);
    setShown('plot', Boolean(trips));
    setShown('no-plot', !trips);
    this.#draw();
  }

  /** Sets the start to try, and shows a note if the typed value was invalid or had to be reduced mod t. */
  #tryStart(typed: string): void {
    const { t } = this.#scene.road;
    const start = Number(typed);
    let note = '';
    if (typed !== '' && Number.isSafeInteger(start) && start >= 0) {
      this.#start = start % t;
      if (start >= t)
        note = `The lights repeat every ${grouped(t)} s, so a start at ${grouped(start)} is the same as one at ${grouped(this.#start)}.`;
    } else if (typed !== '') {
      note = `A start is a whole number of seconds, from 0 to ${grouped(t - 1)}. This is still the trip from ${grouped(this.#start)}.`;
    }
    setText('start-note', note);
  }

  /** With no stop selected, "next" and "previous" count from the diagram's lowest light. */
  #nextStop(): number | undefined {
    const after = this.#stop ?? this.#view.firstLight - 1;
    return this.#scene.best.stops.find((light) => light > after);
  }

  #previousStop(): number | undefined {
    const before = this.#stop ?? this.#view.firstLight;
    return this.#scene.best.stops.findLast((light) => light < before);
  }

  #frame(): Frame {
    return frameFor(this.#scene.road, this.#scene.best, this.#scene.tried, this.#view);
  }

  #pan(direction: number): void {
    const { from, to } = this.#frame();
    this.#move({ centre: Math.max(0, (from + to) / 2 + (direction * (to - from)) / 3) });
  }

  #zoom(factor: number, about?: number): void {
    const { from, to } = this.#frame();
    if (factor > 1 && to - from <= 2) return;
    const zoom = Math.max(1 / 4, this.#view.zoom * factor);
    const middle = (from + to) / 2;
    const fixed = about ?? middle;
    this.#move({ zoom, centre: fixed + ((middle - fixed) * this.#view.zoom) / zoom });
  }

  #beginAt(light: number): void {
    const firstLight = this.#within(light);
    if (firstLight === this.#view.firstLight) return;
    this.#stop = undefined;
    this.#move({ firstLight, zoom: 1, centre: undefined });
  }

  #within(firstLight: number): number {
    return clamp(firstLight, 0, Math.max(0, this.#scene.solution.n - LIGHTS_SHOWN));
  }

  /** Brings a light into the frame, centred on the best trip's arrival there. */
  #goTo(light?: number): void {
    if (light === undefined) return;
    const firstLight = this.#within(light - LIGHTS_SHOWN / 2);
    this.#stop = light;
    this.#view.firstLight = firstLight;
    this.#move({ centre: this.#scene.best.arrive[light] - this.#frame().folded[light - firstLight] });
  }

  /** However fast the events come, it draws once a frame. */
  #move(changes: Partial<View>): void {
    Object.assign(this.#view, changes);
    cancelAnimationFrame(this.#drawing);
    this.#drawing = requestAnimationFrame(() => this.#draw());
  }

  #draw(): void {
    const scene = this.#scene;
    const { road, best, trips } = scene;
    if (scene.tried.start !== this.#start) scene.tried = journey(road, this.#start);
    const svg = byId<SVGSVGElement>('diagram');
    this.#canvas = canvasFor(this.#frame(), svg.clientWidth);
    setText('folded', drawDiagram(svg, this.#canvas, road, best, scene.tried, this.#stop));
    clearReadout();
    showJumps(best, svg.querySelector('.chosen') ? this.#stop : undefined);
    byId('next-stop').ariaDisabled = String(this.#nextStop() === undefined);
    byId('previous-stop').ariaDisabled = String(this.#previousStop() === undefined);
    for (const key of ['tried-key', 'tried-stop-key']) setShown(key, this.#start !== best.start);
    const isWorst = trips && scene.tried.waiting > best.waiting && trips[this.#start] === Math.max(...trips);
    setText('tried-name', `${isWorst ? 'worst trip,' : 'trip'} from start ${grouped(this.#start)}`);
    setText('comparison', comparison(scene));
    this.#showNumbers();
    byId('start-slider').style.width = trips ? `${drawPlot(byId('plot'), trips, best.start, this.#start)}px` : '';
    this.#stopList.scrollTo(this.#stop ?? this.#view.firstLight);
    this.#stopList.mark(this.#stop);
  }

  #showNumbers(): void {
    const { n, t } = this.#scene.solution;
    setNumber('start', this.#start, t - 1);
    setNumber('light', this.#view.firstLight + 1, Math.max(1, n - LIGHTS_SHOWN + 1));
  }
}

function showJumps({ stops, wait }: Journey, light = -1): void {
  const at = stops.indexOf(light);
  const place = `Stop ${grouped(at + 1)} of ${grouped(stops.length)}: ${grouped(wait[light])} s at light ${grouped(light + 1)}`;
  setText('stop-place', at < 0 ? counted(stops.length, 'stop') : place);
}

function comparison({ solution, best, tried }: Scene): string {
  const takes = `It takes ${grouped(solution.moving + tried.waiting)} s, with ${counted(tried.stops.length, 'stop')}`;
  const lost = tried.waiting - best.waiting;
  return lost > 0 ? `${takes}: ${grouped(lost)} s longer than the best.` : `${takes}: no start is better.`;
}

/** A slider and a number field that stand for the same value. */
function pair(name: string): HTMLInputElement[] {
  return ['slider', 'number'].map((kind) => byId<HTMLInputElement>(`${name}-${kind}`));
}

function onNumber(name: string, take: (typed: string) => void): void {
  for (const input of pair(name)) input.addEventListener('input', () => take(input.value));
}

/** A field that is being typed in keeps its text. */
function setNumber(name: string, value: number, max: number): void {
  for (const input of pair(name)) {
    input.max = String(max);
    if (input.type === 'range' || input !== document.activeElement) input.value = String(value);
  }
}
