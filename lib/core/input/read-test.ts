import { type Memory, type Test, TestReader } from './test-reader.ts';

interface ReadOptions {
  strict?: boolean;
}

export function readTest(input: string | Uint8Array, { strict = false }: ReadOptions = {}, memory?: Memory): Test {
  const reader = new TestReader(strict, memory);
  reader.write(bytesOf(input));
  return reader.end();
}

export async function readTestFrom(
  chunks: AsyncIterable<Uint8Array>,
  { strict = false }: ReadOptions = {},
  memory?: Memory,
): Promise<Test> {
  const reader = new TestReader(strict, memory);
  for await (const chunk of chunks) reader.write(bytesOf(chunk));
  return reader.end();
}

function bytesOf(input: string | Uint8Array): Uint8Array {
  if (typeof input === 'string') return new TextEncoder().encode(input);
  if (ArrayBuffer.isView(input) && input.BYTES_PER_ELEMENT === 1) return input;
  throw new TypeError('A test must be a string or a Uint8Array.');
}
