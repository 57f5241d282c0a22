import { Slots } from '../../../base/slots.ts';

/** Shares out the processors among compilers and programs, in the order in which they ask. */
export class Processors {
  readonly count: number;
  readonly #slots: Slots;
  #running = 0;
  #begun = 0;

  constructor(count: number) {
    this.count = count;
    this.#slots = new Slots(count);
  }

  /** Runs a task on one processor. `wasAlone` tells it whether any other has run since it began. */
  one<T>(task: (wasAlone: () => boolean) => Promise<T>): Promise<T> {
    return this.#slots.during(async () => {
      const beganAlone = this.#running === 0;
      this.#running++;
      this.#begun++;
      const begun = this.#begun;
      try {
        return await task(() => beganAlone && this.#begun === begun);
      } finally {
        this.#running--;
      }
    });
  }

  /** Runs a task with no other beside it. */
  all<T>(task: () => Promise<T>): Promise<T> {
    return this.#slots.during(task, this.count);
  }
}
