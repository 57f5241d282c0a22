/** Decodes UTF-8 a byte at a time. Bytes that are not UTF-8 count as Latin-1, as in a legacy title. */
export class CodePoints {
  readonly #emit: (codePoint: number) => void;
  readonly #bytes: number[] = [];
  /** Whether a character has begun and not ended. */
  pending = false;

  constructor(emit: (codePoint: number) => void) {
    this.#emit = emit;
  }

  write(byte: number): void {
    if (this.pending && (byte & 0xc0) === 0x80) {
      this.#continue(byte);
      return;
    }
    this.flush();
    if (byte < 0xc2 || byte > 0xf4) this.#emit(byte);
    else this.pending = this.#bytes.push(byte) > 0;
  }

  /** Emits an incomplete sequence as Latin-1. */
  flush(): void {
    if (!this.pending) return;
    for (const byte of this.#take()) this.#emit(byte);
  }

  #continue(byte: number): void {
    const bytes = this.#bytes;
    const length = Math.clz32(~bytes[0] << 24);
    bytes.push(byte);
    if (bytes.length < length) return;
    let codePoint = bytes[0] & (0x7f >> length);
    for (let i = 1; i < length; i++) codePoint = (codePoint << 6) | (bytes[i] & 0x3f);
    // An overlong form must not pass for a digit or a space.
    if (codePoint < SMALLEST[length] || codePoint > 0x10ffff) {
      this.flush();
      return;
    }
    this.#take();
    this.#emit(codePoint);
  }

  #take(): number[] {
    this.pending = false;
    return this.#bytes.splice(0);
  }
}

/** The smallest code point that takes each number of bytes. */
const SMALLEST = [0, 0, 0x80, 0x800, 0x10000];
