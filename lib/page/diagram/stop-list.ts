import { counted, grouped } from '../../base/counts.ts';
import { byId, element, on, setShown, setText } from '../dom.ts';
import type { Journey } from './journey.ts';

const PAGE = 50;

/** The table of a trip's stops. It holds one page of them at a time. */
export class StopList {
  readonly #car: Journey;
  readonly #onChoose: (light: number) => void;
  #from = -1;
  #light = -1;

  constructor(car: Journey, onChoose: (light: number) => void) {
    this.#car = car;
    this.#onChoose = onChoose;
    setShown('stops', car.stops.length > 0);
    setText('stops-title', 'The best trip never stops');
  }

  /** Brings the first stop at or after a light into view. */
  scrollTo(light: number): void {
    const { stops } = this.#car;
    if (light === this.#light || stops.length === 0) return;
    this.#light = light;
    const index = Math.min(stops.length - 1, 1 + stops.findLastIndex((stop) => stop < light));
    if (index - (index % PAGE) !== this.#from) this.#fill(index - (index % PAGE));
    const list = byId('stop-list');
    const row = byId('stop-rows').children[index % PAGE] as HTMLElement;
    const below = row.offsetTop - list.scrollTop;
    if (below < 0 || below + row.offsetHeight > list.clientHeight) list.scrollTop = index % PAGE && row.offsetTop;
  }

  mark(light?: number): void {
    for (const [i, row] of [...byId('stop-rows').children].entries()) {
      row.ariaCurrent = String(this.#car.stops[this.#from + i] === light);
    }
  }

  #fill(from: number): void {
    const { stops, arrive, wait } = this.#car;
    const listed = stops.slice(from, from + PAGE);
    const part = stops.length > PAGE ? `; these are ${grouped(from + 1)} to ${grouped(from + listed.length)}` : '';
    this.#from = from;
    setText('stops-title', `The best trip has ${counted(stops.length, 'stop')}${part}`);
    const rows = listed.map((light) => {
      const button = element('button', `Light ${grouped(light + 1)}`);
      button.title = 'Show it in the diagram';
      on(button, 'click', () => {
        byId('figure').scrollIntoView({ block: 'nearest' });
        this.#onChoose(light);
      });
      const cells = [button, grouped(arrive[light]), `${grouped(wait[light])} s`];
      return element('tr', ...cells.map((cell) => element('td', cell)));
    });
    byId('stop-rows').replaceChildren(...rows);
  }
}
