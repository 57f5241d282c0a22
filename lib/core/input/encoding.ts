import { CONTAINER_ADVICE, type Container, containerOf, HEAD_BYTES } from './containers.ts';
import { InputError, type Place, tooLarge } from './errors.ts';
import { MAX_TEST_BYTES } from './limits.ts';
import type { Warnings } from './warnings.ts';

const SIGNATURE_BYTES = 5;
const NOTHING = new Uint8Array(0);
const START_OF_FILE: Place = { line: 1, column: 1 };

const FOREIGN_FILES: [signature: string, what: string][] = [
  ['\x1f\x8b', 'gzip data. Decompress it first'],
  [
    'PK\x03\x04',
    'a zip archive or an Office document, not one test. Give one test as plain text, or grade the batch as a .zip',
  ],
  ['%PDF-', 'a PDF document. Save the test as plain text'],
  ['{\\rtf', 'a rich text document. Save the test as plain text'],
  ['\xff\xfe\0\0', 'UTF-32. Save the test as plain ASCII'],
  ['\0\0\xfe\xff', 'UTF-32. Save the test as plain ASCII'],
];

/** Turns a file's bytes into UTF-8 and enforces its size limit. UTF-8 passes through without a copy. */
export class Utf8Source {
  readonly #warnings: Warnings;
  readonly #emit: (utf8: Uint8Array) => void;
  /** Buffers the first bytes until there are enough to detect the encoding, however they were chunked. */
  #head: Uint8Array | undefined = NOTHING;
  #start: Uint8Array = NOTHING;
  #utf16: InstanceType<typeof TextDecoder> | undefined;
  #size = 0;

  constructor(warnings: Warnings, emit: (utf8: Uint8Array) => void) {
    this.#warnings = warnings;
    this.#emit = emit;
  }

  write(chunk: Uint8Array): void {
    this.#size += chunk.length;
    if (this.#size > MAX_TEST_BYTES) throw tooLarge();
    // One kind of array, never a Buffer, keeps the scanner's loops monomorphic.
    const bytes = new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.length);
    if (!this.#head) {
      this.#pass(bytes);
    } else if (this.#head.length === 0 && bytes.length >= HEAD_BYTES) {
      this.#begin(bytes);
    } else {
      const head = new Uint8Array(this.#head.length + bytes.length);
      head.set(this.#head);
      head.set(bytes, this.#head.length);
      this.#head = head;
      if (head.length >= HEAD_BYTES) this.#begin(head);
    }
  }

  end(): void {
    if (this.#head) this.#begin(this.#head);
    if (this.#utf16) this.#emit(new TextEncoder().encode(this.#utf16.decode()));
  }

  get container(): Container | undefined {
    return containerOf(this.#start);
  }

  /** The error, with the same code, blamed on the file's container if it has one. */
  explained(error: InputError): InputError {
    const advice = this.container && CONTAINER_ADVICE[this.container];
    return advice ? new InputError(error.code, advice, START_OF_FILE) : error;
  }

  #begin(bytes: Uint8Array): void {
    this.#head = undefined;
    this.#start = bytes.slice(0, HEAD_BYTES);
    let start = '';
    for (let i = 0; i < Math.min(bytes.length, SIGNATURE_BYTES); i++) start += String.fromCharCode(bytes[i]);
    for (const [signature, what] of FOREIGN_FILES) {
      if (start.startsWith(signature)) throw new InputError('binary', `This file is ${what}.`, START_OF_FILE);
    }
    const encoding = utf16Order(start, bytes);
    if (encoding) {
      this.#warnings.add('utf-16', START_OF_FILE);
      this.#utf16 = new TextDecoder(encoding);
    }
    this.#pass(bytes);
  }

  #pass(bytes: Uint8Array): void {
    this.#emit(this.#utf16 ? new TextEncoder().encode(this.#utf16.decode(bytes, { stream: true })) : bytes);
  }
}

/** Without a byte-order mark, UTF-16 shows itself by a zero in one half of each ASCII character. */
function utf16Order(start: string, bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (start.startsWith('\xff\xfe')) return 'utf-16le';
  if (start.startsWith('\xfe\xff')) return 'utf-16be';
  const length = Math.min(bytes.length, HEAD_BYTES);
  const zeros = [0, 0];
  for (let i = 0; i < length; i++) if (bytes[i] === 0) zeros[i % 2]++;
  const most = Math.max(...zeros);
  if (most < 2 || most < length / 8 || most < 8 * Math.min(...zeros)) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}
