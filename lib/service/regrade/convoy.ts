import { Slots } from '../../base/slots.ts';

/** One shared request: the items that the tasks passed in, and the reply that they all get. */
interface Meeting<T, R> {
  round: number;
  items: T[];
  reply?: Promise<R>;
}

/**
 * Runs independent tasks, with a barrier at each shared request. A task that makes one waits until every other task has
 * finished or is waiting too. So the request starts after all the earlier work of every task that shares it.
 */
export class Convoy {
  readonly #slots: Slots;
  readonly #waiting: (() => void)[] = [];
  #unfinished = 0;
  #round = 0;

  /** A task that is waiting for the others does not count towards `atOnce`. */
  constructor(atOnce: number) {
    this.#slots = new Slots(atOnce);
  }

  /** `task` must not throw. */
  map<T, R>(items: T[], task: (item: T) => Promise<R>): Promise<R[]> {
    this.#unfinished += items.length;
    const run = async (item: T): Promise<R> => {
      const result = await this.#slots.during(() => task(item));
      this.#unfinished--;
      this.#leaveIfAllWait();
      return result;
    };
    return Promise.all(items.map(run));
  }

  /** Returns a function for a shared request. `serve` runs once per barrier, with the items from every caller. */
  shared<T, R>(serve: (items: T[]) => Promise<R>): (items?: T[]) => Promise<R> {
    let next: Meeting<T, R> | undefined;
    return async (items = []) => {
      if (next?.round !== this.#round) next = { round: this.#round, items: [] };
      const meeting = next;
      meeting.items = meeting.items.concat(items);
      await this.#meet();
      meeting.reply ??= serve(meeting.items);
      return meeting.reply;
    };
  }

  async #meet(): Promise<void> {
    const met = new Promise<void>((resolve) => this.#waiting.push(resolve));
    this.#slots.give();
    this.#leaveIfAllWait();
    await met;
    await this.#slots.take();
  }

  #leaveIfAllWait(): void {
    if (this.#waiting.length < this.#unfinished) return;
    this.#round++;
    for (const leave of this.#waiting.splice(0)) leave();
  }
}
