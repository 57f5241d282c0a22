import { counted, grouped } from '../../base/counts.ts';
import type { Solution } from '../../core/solve.ts';
import type { Road } from '../../core/solver/road.ts';
import { byId, clamp, element, on, onClick, setShown, setText, setVisible, wholeNumber } from '../dom.ts';
import type { State } from '../state.ts';
import { type Canvas, canvasFor } from './canvas.ts';
import { drawDiagram } from './diagram.ts';
import { FITTED, type Frame, frameFor, LIGHTS_SHOWN, MOST_CYCLES_DRIVEN } from './frame.ts';
import { type Journey, journey, waitingByStart } from './journey.ts';
import { drawPlot } from './plot.ts';
import { followPointer } from './pointer.ts';
import { clearReadout, type Drawn, followKeys } from './readout.ts';
import { StopList } from './stop-list.ts';

/** What is worked out from a solved test, and kept from one drawing to the next. */
interface Scene {
  road: Road;
  solution: Solution;
  best: Journey;
  tried: Journey;
  /** The trip time from each start, for a small test. */
  trips?: number[];
  stopList: StopList;
}

/** A solved test, with the controls that move about in it. They only ask for changes, and `draw` shows the outcome. */
export class Explorer {
  readonly #update: (changes: Partial<State>) => void;
  #scene!: Scene;
  /** The state that was last drawn. */
  #state!: State;
  /** Undefined while no test is shown. */
  #canvas: Canvas | undefined;

  constructor(update: (changes: Partial<State>) => void) {
    this.#update = update;
    onNumber('start', (text, typing) => {
      const start = wholeNumber(text);
      update(start === undefined ? { typing } : { typing, start: start % this.#scene.road.t });
    });
    onNumber('light', (text, typing) =>
      update({ typing, ...(text !== '' && this.#beginningAt(Math.round(Number(text)) - 1)) }),
    );
    for (const id of ['start-number', 'light-number']) on(byId(id), 'blur', () => this.#state.typing && update({}));
    onClick('earlier', () => this.#pan(-1));
    onClick('later', () => this.#pan(1));
    onClick('zoom-in', () => this.#zoom(2));
    onClick('zoom-out', () => this.#zoom(1 / 2));
    onClick('fit', () => update(FITTED));
    onClick('next-stop', () => this.#goTo(this.#nextStop()));
    onClick('previous-stop', () => this.#goTo(this.#previousStop()));
    addEventListener('resize', () => this.#canvas && this.draw(this.#state));
    const drawn = (): Drawn | undefined =>
      this.#canvas && { canvas: this.#canvas, road: this.#scene.road, cars: [this.#scene.best, this.#scene.tried] };
    followKeys(byId('diagram'), drawn);
    followPointer(byId('diagram'), {
      drawn,
      centreOn: (time) => update({ centre: Math.max(0, time) }),
      beginAtLight: (light) => update(this.#beginningAt(light)),
      zoom: (factor, time) => this.#zoom(factor, time),
    });
  }

  draw(state: State): void {
    const { examined, stop, typing } = state;
    this.#canvas = undefined;
    this.#state = state;
    if (!examined?.solved) return;
    const { road, solution } = examined.solved;
    if (this.#scene?.solution !== solution) this.#beginScene(road, solution);
    const scene = this.#scene;
    const { best, trips, stopList } = scene;
    const worst = trips?.indexOf(Math.max(...trips));
    // Without a start to try, a small test shows its worst beside its best.
    const start = (state.start ?? worst ?? best.start) % road.t;
    if (scene.tried.start !== start) scene.tried = journey(road, start);
    const svg = byId<SVGSVGElement>('diagram');
    this.#canvas = canvasFor(this.#frame(), svg.clientWidth);
    drawDiagram(svg, this.#canvas, road, best, scene.tried, stop);
    clearReadout();
    showJumps(best, byId('chosen') ? stop : undefined);
    byId('next-stop').ariaDisabled = String(this.#nextStop() === undefined);
    byId('previous-stop').ariaDisabled = String(this.#previousStop() === undefined);
    for (const key of ['tried-key', 'tried-stop-key']) setVisible(key, start !== best.start);
    const isWorst = trips && scene.tried.waiting > best.waiting && trips[start] === Math.max(...trips);
    setText('tried-name', `${isWorst ? 'worst trip,' : 'trip'} from start ${grouped(start)}`);
    setText('comparison', comparison(scene));
    setText('start-note', startNote(typing?.id === 'start-number' ? typing.value : String(state.start ?? ''), scene));
    setNumber('start', start, road.t - 1, typing);
    setNumber('light', this.#firstLight() + 1, this.#within(Infinity) + 1, typing);
    byId('start-slider').style.width = trips ? `${drawPlot(byId('plot'), trips, best.start, start)}px` : '';
    stopList.scrollTo(stop ?? this.#firstLight());
    stopList.mark(stop);
  }

  /** Works out and shows what depends only on the test. */
  #beginScene(road: Road, solution: Solution): void {
    const best = journey(road, solution.start);
    const trips = waitingByStart(road)?.map((waiting) => solution.moving + waiting);
    const stopList = new StopList(best, (light) => this.#goTo(light));
    this.#scene = { road, solution, best, tried: best, trips, stopList };
    for (const name of ['answer', 'moving', 'waiting'] as const) setText(name, `${grouped(solution[name])} s`);
    setText('start', grouped(solution.start));
    setText('digits', String(solution.answer));
    const warnings = solution.warnings.map(({ line, message }) => element('li', `Warning, line ${line}: ${message}`));
    byId('warnings').replaceChildren(...warnings);
    setShown('lights', solution.n > LIGHTS_SHOWN);
    setShown('jumps', best.stops.length > 0);
    setShown('folded', solution.moving > MOST_CYCLES_DRIVEN * road.t);
    setShown('plot', Boolean(trips));
    setShown('no-plot', !trips);
  }

  /** With no stop selected, "next" and "previous" count from the diagram's lowest light. */
  #nextStop(): number | undefined {
    const after = this.#state.stop ?? this.#firstLight() - 1;
    return this.#scene.best.stops.find((light) => light > after) ?? this.#lostStop();
  }

  #previousStop(): number | undefined {
    const before = this.#state.stop ?? this.#firstLight();
    return this.#scene.best.stops.findLast((light) => light < before) ?? this.#lostStop();
  }

  /** The selected stop, if the diagram has been moved away from it. A button with no further stop returns to it. */
  #lostStop(): number | undefined {
    return byId('chosen') ? undefined : this.#state.stop;
  }

  /** An edit or an address can ask for a light that the road does not have. */
  #firstLight(): number {
    return this.#within(this.#state.firstLight);
  }

  #frame(firstLight = this.#firstLight()): Frame {
    return frameFor(this.#scene.road, this.#scene.best, this.#scene.tried, { ...this.#state, firstLight });
  }

  #pan(direction: number): void {
    const { from, to } = this.#frame();
    this.#update({ centre: Math.max(0, (from + to) / 2 + (direction * (to - from)) / 3) });
  }

  #zoom(factor: number, about?: number): void {
    const { from, to } = this.#frame();
    if (factor > 1 && to - from <= 2) return;
    const zoom = Math.max(1 / 4, this.#state.zoom * factor);
    const middle = (from + to) / 2;
    const fixed = about ?? middle;
    this.#update({ zoom, centre: fixed + ((middle - fixed) * this.#state.zoom) / zoom });
  }

  /** The changes that move the diagram along the road. */
  #beginningAt(light: number): Partial<State> {
    const firstLight = this.#within(light);
    return firstLight === this.#firstLight() ? {} : { ...FITTED, firstLight, stop: undefined };
  }

  #within(firstLight: number): number {
    return clamp(firstLight, 0, Math.max(0, this.#scene.solution.n - LIGHTS_SHOWN));
  }

  /** Brings a stop into the frame, centred on the best trip's arrival there, and onto the screen. */
  #goTo(stop?: number): void {
    if (stop === undefined) return;
    const firstLight = this.#within(stop - LIGHTS_SHOWN / 2);
    const centre = this.#scene.best.arrive[stop] - this.#frame(firstLight).folded[stop - firstLight];
    this.#update({ stop, firstLight, centre });
    byId('chosen').scrollIntoView({ block: 'nearest' });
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

/** Says why the trip is not from the start that was asked for, if it is not. */
function startNote(asked: string, { road: { t }, tried }: Scene): string {
  const start = wholeNumber(asked);
  const shown = grouped(tried.start);
  if (asked === '' || start === tried.start) return '';
  if (start === undefined) {
    return `A start is a whole number of seconds, from 0 to ${grouped(t - 1)}. This is still the trip from ${shown}.`;
  }
  return `The lights repeat every ${grouped(t)} s, so a start at ${grouped(start)} is the same as one at ${shown}.`;
}

/** A slider and a number field that stand for the same value. */
function pair(name: string): HTMLInputElement[] {
  return ['slider', 'number'].map((kind) => byId<HTMLInputElement>(`${name}-${kind}`));
}

function onNumber(name: string, take: (text: string, typing?: HTMLInputElement) => void): void {
  const [slider, box] = pair(name);
  on(slider, 'input', () => take(slider.value));
  on(box, 'input', () => take(box.value, box));
}

function setNumber(name: string, value: number, max: number, typing?: HTMLInputElement): void {
  for (const input of pair(name)) {
    input.max = String(max);
    if (input !== typing) input.value = String(value);
  }
}
