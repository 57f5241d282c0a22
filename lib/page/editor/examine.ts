import { containerOf, HEAD_BYTES, isWrapper } from '../../core/input/containers.ts';
import { InputError, tooLarge } from '../../core/input/errors.ts';
import { MAX_TEST_BYTES, MiB } from '../../core/input/limits.ts';
import { TestReader } from '../../core/input/test-reader.ts';
import { type Solution, solveTest } from '../../core/solve.ts';
import type { Road } from '../../core/solver/road.ts';
import { Problem } from '../../service/http/exchange.ts';
import { contestText } from '../../service/http/json-test.ts';
import type { Refusal } from './refusal.ts';
import { MOST_SHOWN, type Submission, textOf } from './submission.ts';

/** A test that has been read, and solved or refused. */
export interface ExaminedSubmission {
  solved?: { road: Road; solution: Solution };
  refusal?: Refusal;
  /** Empty where it is too long to be of use. */
  text: string;
  /** Its size after decompression. */
  bytes: number;
  gzipped?: boolean;
}

const SLICE_BYTES = MiB / 4;
/** The line of an error is shown in a test of up to this size. */
const MOST_QUOTED = 16 * MiB;

const NOT_ONE_TEST: Refusal = {
  title: 'This is an archive or a document, and the page takes one test',
  detail: 'Unpack it and open one of its tests as plain text, or grade them all with "late-for-work grade FILE".',
};

/** Synchronous, for a test small enough to solve on every keystroke. */
export function examineNow(text: string): ExaminedSubmission {
  const steps = examining(new TextEncoder().encode(text));
  for (;;) {
    const { done, value } = steps.next();
    if (done) return value;
  }
}

/** Yields to the browser between slices of work. Returns undefined once `wanted` returns false. */
export async function examine({ content }: Submission, wanted: () => boolean): Promise<ExaminedSubmission | undefined> {
  const blob = new Blob([content]);
  let gzipped = false;
  let bytes: Uint8Array;
  try {
    const head = new Uint8Array(await blob.slice(0, HEAD_BYTES).arrayBuffer());
    gzipped = containerOf(head) === 'gzip';
    bytes = gzipped || !isArchive(head) ? await submittedBytes(blob, gzipped) : head;
    if (isArchive(bytes)) return { refusal: NOT_ONE_TEST, text: '', bytes: 0 };
  } catch (error) {
    return { refusal: unreadableSubmission(error, gzipped), text: '', bytes: 0 };
  }
  for (const steps = examining(bytes); wanted(); await pause()) {
    const { done, value } = steps.next();
    if (done) return pause().then(() => ({ ...value, gzipped }));
  }
  return undefined;
}

function isArchive(bytes: Uint8Array): boolean {
  const container = containerOf(bytes);
  return container !== undefined && !isWrapper(container);
}

function* examining(given: Uint8Array): Generator<void, ExaminedSubmission> {
  const small = given.length <= 2 * MOST_SHOWN;
  try {
    const contest = contestText(given);
    const bytes = typeof contest === 'string' ? new TextEncoder().encode(contest) : contest;
    const reader = new TestReader(false);
    for (let at = 0; at < bytes.length; at += SLICE_BYTES) yield reader.write(bytes.subarray(at, at + SLICE_BYTES));
    const test = reader.end();
    return {
      solved: { road: test.road, solution: solveTest(test) },
      text: small ? textOf(given) : '',
      bytes: given.length,
    };
  } catch (error) {
    if (!(error instanceof InputError || error instanceof Problem)) throw error;
    const refusal = {
      title: 'This test is not valid',
      detail: error.message,
      // The lines inside a JSON string are not those of the text that is shown.
      ...(error instanceof InputError && containerOf(given) !== 'JSON string' && error.toJSON()),
    };
    return { refusal, text: given.length <= MOST_QUOTED ? textOf(given) : '', bytes: given.length };
  }
}

async function submittedBytes(blob: Blob, gzipped: boolean): Promise<Uint8Array> {
  if (blob.size > MAX_TEST_BYTES) throw tooLarge();
  if (!gzipped) return new Uint8Array(await blob.arrayBuffer());
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  const reader = blob.stream().pipeThrough(new DecompressionStream('gzip')).getReader();
  for (let size = 0; size <= MAX_TEST_BYTES; ) {
    const { done, value } = await reader.read();
    if (done) return new Uint8Array(await new Blob(chunks).arrayBuffer());
    chunks.push(value);
    size += value.length;
  }
  await reader.cancel();
  throw tooLarge();
}

function unreadableSubmission(error: unknown, gzipped: boolean): Refusal {
  if (error instanceof InputError) return { title: 'This test is too large', detail: error.message };
  if (!gzipped) {
    return { title: 'The file could not be read', detail: 'It may be a folder. Open one test, or paste its text.' };
  }
  const detail = 'It is damaged, or is several gzip files joined, which browsers refuse. Unpack it, and open it again.';
  return { title: 'The file could not be unpacked', detail };
}

/** Yields to the event loop. It uses a message, since browsers throttle timers in a background tab. */
function pause(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(null);
  });
}
