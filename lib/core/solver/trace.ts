/** Records, for a proof, which light removes each piece. Only the service asks the solver for one. */
export class Trace {
  /** For each light, the light that removed the piece it made: itself if not yet removed, or 0 if it made none. */
  readonly next: Int32Array;
  /** For each of the current pieces, the light that made it. */
  #madeAt: number[] = [0];

  constructor(lights: number) {
    this.next = new Int32Array(lights);
  }

  /** The light has added a piece after the others. */
  added(light: number): void {
    this.#madeAt.push(light);
    this.next[light] = light;
  }

  /** The light has removed a piece, and the last piece has taken its place. */
  removed(piece: number, light: number): void {
    const madeAt = this.#madeAt;
    this.next[madeAt[piece]] = light;
    madeAt[piece] = madeAt[madeAt.length - 1];
    madeAt.pop();
  }

  /** Records a swept block. `origins` maps each cell to an index: first the current pieces, then the block's lights. */
  swept(firstLight: number, origins: Int32Array, width: Int32Array): void {
    const held = this.#madeAt;
    this.#madeAt = [];
    for (let cell = 0; cell < width.length; cell++) {
      if (width[cell] === 0) continue;
      const origin = origins[cell];
      const light = origin < held.length ? held[origin] : firstLight + origin - held.length;
      if (width[cell] > 0) this.added(light);
      else this.next[light] = -width[cell];
    }
  }
}
