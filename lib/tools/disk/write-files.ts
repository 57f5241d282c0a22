import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createReadStream, existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import yazl from 'yazl';
import { effectOf, type OnReplaced } from './folder-writer.ts';
import type { Files } from './packages.ts';
import { type Content, saveAs } from './save.ts';
import { writeTests } from './write-tests.ts';

/** Writes the files into a folder or, if its name says so, a zip. Without `force`, it replaces nothing. */
export async function writeFiles(path: string, files: Files, force: boolean, onReplaced: OnReplaced): Promise<void> {
  if (isZip(path)) {
    const exists = existsSync(path);
    if (exists && (await holds(path, zipOf(files)))) return;
    if (exists && !force) throw taken(path);
    await saveAs(path, zipOf(files));
    if (exists) onReplaced([path]);
    return;
  }
  const placed = new Map<string, Content>([...files].map(([name, text]) => [join(path, name), text]));
  for (const [file, content] of placed) {
    if (!force && effectOf(file, content) === 'replace') throw taken(file);
  }
  await writeTests(path, placed, onReplaced);
}

export function isZip(path: string): boolean {
  return /\.zip$/i.test(path);
}

function taken(path: string): Error {
  return new Error(`"${path}" holds something else, so nothing was written. Use a new path or --force.`);
}

async function holds(path: string, content: AsyncIterable<Uint8Array>): Promise<boolean> {
  if (!statSync(path).isFile()) return false;
  const stored = await digestOf(createReadStream(path)).catch(() => undefined);
  return stored === (await digestOf(content));
}

async function digestOf(chunks: AsyncIterable<Uint8Array>): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of chunks) hash.update(chunk);
  return hash.digest('hex');
}

/** Drains the output after adding each file, since yazl starts a compressor as soon as a file is added. */
export async function* zipOf(files: Map<string, Content>): AsyncGenerator<Uint8Array> {
  const zip = new yazl.ZipFile();
  const output = zip.outputStream as Readable;
  // With a fixed time, the same seed gives the same bytes. Random digits pack hardly any better at a slower level.
  const options = { mtime: new Date(2000, 0, 1), forceDosTimestamp: true, compressionLevel: 1 };
  for (const [name, text] of files) {
    zip.addBuffer(Buffer.from(text), name, options);
    await once(output, 'readable');
    for (let chunk = output.read(); chunk !== null; chunk = output.read()) yield chunk;
    // yazl would keep each file's buffers, at least 16 KiB, until the end.
    Reflect.get(zip, 'entries').at(-1).doFileDataPump = undefined;
  }
  zip.end();
  yield* output;
}
