/** Every file that a command leaves behind is written here: whole, or not at all. */

import {
  accessSync,
  type BigIntStats,
  closeSync,
  constants,
  existsSync,
  fchmodSync,
  fchownSync,
  fstatSync,
  fsyncSync,
  lstatSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { errorOf, unlessThrown } from '../../base/thrown.ts';
import { hopsFrom } from './paths.ts';

export type Content = string | Uint8Array;

/** Grading ignores hidden files, so a draft left by a killed process is harmless. */
export const DRAFT_PREFIX = '.late-for-work-draft-';

/** Writes a file, and any folders that it needs. A link at that name is replaced, not followed. */
export function save(path: string, content: Content): void {
  saveTogether(new Map([[path, content]]));
}

/** Like `save`, but waits for `announce` when only the rename is left to do. */
export async function saveAnnounced(path: string, content: Content, announce: () => Promise<void>): Promise<void> {
  try {
    await withDraft(path, async (draft) => {
      draft.write(content);
      draft.finish();
      await announce();
    });
  } catch (error) {
    throw withUserPath(path, error);
  }
}

/**
 * Writes files that belong together, such as a test and its answer. It writes all the drafts, deletes the old version
 * of every file but the first, and then renames. So an interruption never leaves an old file beside a new one.
 */
export function saveTogether(files: Map<string, Content>): void {
  const drafts = new Map<string, Draft>();
  const each = (paths: string[], step: (path: string) => void): void => {
    for (const path of paths) {
      try {
        step(path);
      } catch (error) {
        throw withUserPath(path, error);
      }
    }
  };
  const paths = [...files.keys()];
  try {
    each(paths, (path) => {
      const draft = new Draft(path);
      drafts.set(path, draft);
      draft.write(files.get(path) ?? '');
    });
    each(paths.slice(1), (path) => rmSync(path, { force: true }));
    each(paths, (path) => drafts.get(path)?.publish());
  } finally {
    for (const draft of drafts.values()) draft.discard();
  }
}

/** Writes to a path that the user gave, which may be a link, a pipe or our own output. */
export async function saveAs(path: string, content: Content | AsyncIterable<Uint8Array>): Promise<void> {
  const chunks = typeof content === 'string' || content instanceof Uint8Array ? [content] : content;
  try {
    const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
    const ours = stats && [process.stdout, process.stderr].find(({ fd }) => isOpenAs(fd, stats));
    if (ours) return await pipeline(chunks, ours, { end: false }).catch(ignoreBrokenPipe);
    if (stats && !stats.isFile()) return await writeFile(path, chunks);
    await withDraft(hopsFrom(path).at(-1) ?? path, async (draft) => {
      for await (const chunk of chunks) draft.write(chunk);
    });
  } catch (error) {
    throw withUserPath(path, error);
  }
}

/**
 * Checks before a long run that its output file or folder is writable. Leaves nothing behind.
 * @throws the error that the write would.
 */
export function vetDestination(path: string, kind: 'file' | 'folder'): void {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats && kind === 'file' && !stats.isFile()) {
      if (stats.isDirectory()) closeSync(openSync(path, 'r+'));
      return; // a pipe or a device
    }
    let probe = kind === 'file' ? (hopsFrom(path).at(-1) ?? path) : join(resolve(path), DRAFT_PREFIX);
    while (!existsSync(dirname(probe))) probe = dirname(probe);
    new Draft(probe).discard();
  } catch (error) {
    throw withUserPath(path, error);
  }
}

/** Publishes a draft once `fill` is done. If that throws, or the process exits meanwhile, the draft is removed. */
async function withDraft(target: string, fill: (draft: Draft) => Promise<void>): Promise<void> {
  const draft = new Draft(target);
  process.once('exit', draft.discard);
  try {
    await fill(draft);
    draft.publish();
  } finally {
    draft.discard();
    process.off('exit', draft.discard);
  }
}

function ignoreBrokenPipe(error: NodeJS.ErrnoException): void {
  if (error.code !== 'EPIPE') throw error;
}

/** A hidden temporary file beside its target, which `publish` renames into place. */
class Draft {
  readonly #target: string;
  readonly #path: string;
  readonly #replaced: Stats | undefined;
  readonly #descriptor: number;
  #isOpen = true;

  constructor(target: string) {
    this.#target = target;
    this.#path = join(dirname(target), DRAFT_PREFIX + crypto.randomUUID().slice(-12));
    mkdirSync(dirname(target), { recursive: true });
    this.#replaced = lstatSync(target, { throwIfNoEntry: false });
    // A rename would ignore a read-only target.
    if (this.#replaced?.isFile()) accessSync(target, constants.W_OK);
    this.#descriptor = openSync(this.#path, 'wx');
  }

  write(chunk: Content): void {
    writeFileSync(this.#descriptor, chunk);
  }

  /** Does all but the rename. */
  finish(): void {
    if (!this.#isOpen) return;
    if (this.#replaced?.isFile()) fchmodSync(this.#descriptor, this.#replaced.mode);
    if (this.#replaced) {
      keepOwner(this.#descriptor, this.#replaced);
      fsyncSync(this.#descriptor); // or a power cut could lose both versions
    }
    this.#close();
  }

  publish(): void {
    this.finish();
    renameSync(this.#path, this.#target);
  }

  readonly discard = (): void => {
    this.#close();
    rmSync(this.#path, { force: true });
  };

  #close(): void {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    closeSync(this.#descriptor);
  }
}

/** Each is tried by itself, since only root can give a file away, but any member of a group can give it that group. */
function keepOwner(descriptor: number, { uid, gid }: Stats): void {
  const unchanged = -1;
  unlessThrown(() => fchownSync(descriptor, unchanged, gid));
  unlessThrown(() => fchownSync(descriptor, uid, unchanged));
}

function isOpenAs(descriptor: number, file: BigIntStats): boolean {
  // On Windows, fstat can fail on a writable stream.
  const open = unlessThrown(() => fstatSync(descriptor, { bigint: true }));
  return file.ino !== 0n && open?.ino === file.ino && open.dev === file.dev;
}

/** Returns a disk error with the user's path in place of the temporary one. */
function withUserPath(path: string, error: unknown): unknown {
  const fault = errorOf(error);
  if (fault.syscall !== undefined && fault.syscall !== 'read') fault.path = path;
  return fault;
}
