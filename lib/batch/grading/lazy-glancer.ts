import type { InputError } from '../../core/input/errors.ts';
import { type Glance, Glancer } from '../../core/input/glance.ts';

const PLAIN_ANSWER = /^(0|[1-9]\d*)\n$/;
const LONGEST_PLAIN_ANSWER = 20;

/**
 * A lazy Glancer that buffers the first chunk, since a glance costs more than solving a small test. A valid test or a
 * digits-only answer needs no glance. Without this, small tests named in/1.txt take a third longer.
 */
export class LazyGlancer {
  #first: Uint8Array | undefined;
  #glancer: Glancer | undefined;

  get done(): boolean {
    return this.#glancer?.done ?? false;
  }

  write(chunk: Uint8Array): void {
    if (this.#first || this.#glancer) this.#caughtUp().write(chunk);
    else this.#first = new Uint8Array(chunk); // copied, since the caller may reuse its buffer
  }

  fail(error: InputError): void {
    this.#caughtUp().fail(error);
  }

  end(): Glance {
    const first = this.#first ?? [];
    const text = first.length <= LONGEST_PLAIN_ANSWER ? String.fromCharCode(...first) : '';
    const digits = PLAIN_ANSWER.exec(text)?.[1];
    if (digits === undefined) return this.#caughtUp().end();
    return { expected: { text: digits }, startsLikeTest: false, numbers: 1 };
  }

  #caughtUp(): Glancer {
    this.#glancer ??= new Glancer();
    if (this.#first) this.#glancer.write(this.#first);
    this.#first = undefined;
    return this.#glancer;
  }
}
