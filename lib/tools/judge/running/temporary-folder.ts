import {
  closeSync,
  copyFileSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  type PathLike,
  readdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { IS_WINDOWS } from '../../../base/platform.ts';
import { errorOf } from '../../../base/thrown.ts';
import type { Chunks } from '../../../batch/grading/inflate.ts';

/** A fault of the machine, which is no verdict on a program. */
export class TemporaryFolderError extends Error {
  constructor(what: string) {
    super(`The temporary folder "${tmpdir()}" ${what}. Set ${IS_WINDOWS ? 'TEMP' : 'TMPDIR'} to another.`);
  }
}

/** Where tests and programs are kept while they are judged. */
export class TemporaryFolder {
  readonly path = withFolderErrors(() => mkdtempSync(resolve(tmpdir(), 'late-for-work-')));
  #names = 0;

  newPath(): string {
    return join(this.path, String(this.#names++));
  }

  /** Writes a file, by default at a new path, and returns the path. */
  write(content: string | Uint8Array, path = this.newPath()): string {
    withFolderErrors(() => {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, content);
    });
    return path;
  }

  makeFolder(path = this.newPath()): string {
    withFolderErrors(() => mkdirSync(path, { recursive: true }));
    return path;
  }

  copy(from: PathLike, to: string): void {
    withFolderErrors(() => copyFileSync(from, to));
  }

  copyTree(from: string, to: string): void {
    this.makeFolder(to);
    for (const entry of readdirSync(from, { withFileTypes: true })) {
      if (entry.isDirectory()) this.copyTree(join(from, entry.name), join(to, entry.name));
      else this.copy(join(from, entry.name), join(to, entry.name));
    }
  }

  /** Passes chunks on, and writes them to a file too. */
  async *copying(chunks: Chunks, path: string): Chunks {
    const descriptor = withFolderErrors(() => openSync(path, 'w'));
    try {
      for await (const chunk of chunks) {
        withFolderErrors(() => writeFileSync(descriptor, chunk));
        yield chunk;
      }
    } finally {
      closeSync(descriptor);
    }
  }

  /** Removes something in the folder or, by default, all of it. */
  remove(path = this.path): void {
    try {
      rmSync(path, { recursive: true, force: true, maxRetries: 3 });
    } catch {
      // A program that is being killed may still be using it. The watchdog tries again later.
    }
  }
}

/** Rethrows a disk error as a TemporaryFolderError, since the file's own path means nothing to the user. */
function withFolderErrors<T>(write: () => T): T {
  try {
    return write();
  } catch (error) {
    const { code = '' } = errorOf(error);
    const isFull = ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(code);
    throw new TemporaryFolderError(isFull ? 'is full' : `cannot be written to (${code})`);
  }
}
