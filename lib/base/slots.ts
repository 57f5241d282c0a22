interface Turn {
  needs: number;
  begin(): void;
}

/** A first-in, first-out counting semaphore. */
export class Slots {
  readonly #waiting: Turn[] = [];
  #free: number;

  constructor(count: number) {
    this.#free = count;
  }

  take(needs = 1): Promise<void> {
    return new Promise((begin) => {
      this.#waiting.push({ needs, begin });
      this.#admit();
    });
  }

  give(count = 1): void {
    this.#free += count;
    this.#admit();
  }

  async during<T>(task: () => Promise<T>, needs = 1): Promise<T> {
    await this.take(needs);
    try {
      return await task();
    } finally {
      this.give(needs);
    }
  }

  #admit(): void {
    while (this.#waiting.length > 0 && this.#waiting[0].needs <= this.#free) {
      const [turn] = this.#waiting.splice(0, 1);
      this.#free -= turn.needs;
      turn.begin();
    }
  }
}
