import { fstatSync, openSync, readSync, writeSync } from 'node:fs';
import { errorOf, unlessThrown } from '../../../base/thrown.ts';
import { InputError } from '../../../core/input/errors.ts';
import { type Solution, type SolveOptions, solveStream } from '../../../core/solve.ts';
import { EXIT_ATTENTION, EXIT_OK, print, printError } from '../output/exit.ts';
import { tripLines } from '../output/trip.ts';

const READ_BYTES = 64 * 1024;
const STDIN = 0;
const STDOUT = 1;
const END_OF_INPUT = process.platform === 'win32' ? 'Ctrl-Z and Enter' : 'Ctrl-D';
const JSON_START = /^(\xef\xbb\xbf)?\s*\{\s*"(t|lights|gaps)"\s*:/;
const JSON_ADVICE =
  'found a test in JSON, which only the endpoint takes: POST it to /solve. Here, give the contest format: "n t", a line "g c" for each light, and a line of gaps.';

export async function solveCommand(
  file = '-',
  options: SolveOptions & { json?: boolean; diagram?: string },
): Promise<number> {
  const kept: Uint8Array[] = [];
  let solution: Solution;
  try {
    solution = await solveStream(options.diagram ? copyingInto(kept, contentAt(file)) : contentAt(file), options);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    printError(error.message);
    if (options.json) await print(`${JSON.stringify({ error })}\n`);
    return EXIT_ATTENTION;
  }
  for (const { line, message } of solution.warnings) printError(`Warning, line ${line}: ${message}`);
  if (options.json) await print(`${JSON.stringify(solution)}\n`);
  else if (options.explain) await print([solution.answer, ...tripLines(solution), ''].join('\n'));
  else await printDirectly(`${solution.answer}\n`);
  if (options.diagram) {
    const { testPage } = await import('../../disk/test-page.ts');
    const { saveAs } = await import('../../disk/save.ts');
    const name = file === '-' ? 'test.in' : file.replace(/^.*[/\\]|\.gz$/gis, '');
    await saveAs(options.diagram, testPage(name, Buffer.concat(kept)));
  }
  return EXIT_OK;
}

async function* copyingInto(kept: Uint8Array[], chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) {
    kept.push(Uint8Array.from(chunk));
    yield chunk;
  }
}

/** Writes straight to the descriptor, which avoids the start-up cost of `process.stdout` for one short line. */
async function printDirectly(line: string): Promise<void> {
  try {
    writeSync(STDOUT, line);
  } catch {
    await print(line);
  }
}

async function* contentAt(file: string): AsyncGenerator<Uint8Array> {
  const descriptor = file === '-' ? STDIN : openSync(file, 'r');
  // On Windows, fstat can fail on a readable stream.
  const stats = unlessThrown(() => fstatSync(descriptor));
  if (stats?.isDirectory()) throw new Error(`"${file}" is a folder. Use "late-for-work grade" for a batch.`);
  if (stats?.isCharacterDevice() && process.stdin.isTTY) {
    printError(`Type or paste a test, and end it with ${END_OF_INPUT}.`);
  }
  const chunks = chunksFrom(descriptor);
  const { value: head } = await chunks.next();
  if (!head) return;
  if (JSON_START.test(String.fromCharCode(...head.subarray(0, 64)))) {
    throw new InputError('unexpected-text', JSON_ADVICE, { line: 1, column: 1 });
  }
  if (head[0] !== 0x1f) {
    yield head;
    return yield* chunks;
  }
  // zlib is loaded only if the first byte is gzip's. It holds on to chunks, so it is given copies.
  const { gunzipIfNeeded } = await import('../../../batch/grading/inflate.ts');
  yield* gunzipIfNeeded(copiesOf(head, chunks));
}

async function* copiesOf(head: Uint8Array, rest: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  yield head.slice();
  for await (const chunk of rest) yield Uint8Array.from(chunk);
}

/** Every chunk is a view of the same buffer. */
async function* chunksFrom(descriptor: number): AsyncGenerator<Uint8Array, undefined> {
  const buffer = new Uint8Array(READ_BYTES);
  try {
    for (let size = readSync(descriptor, buffer); size > 0; size = readSync(descriptor, buffer)) {
      yield buffer.subarray(0, size);
    }
  } catch (error) {
    const { code } = errorOf(error);
    // A non-blocking pipe or terminal throws EAGAIN, so fall back to the stream. On Windows a closed pipe throws EOF.
    if (code === 'EAGAIN') for await (const chunk of process.stdin) yield new Uint8Array(chunk);
    else if (code !== 'EOF') throw error;
  }
}
