import { crc32 } from 'node:zlib';
import { excerpt } from '../../../base/quoting.ts';
import { brokenLink, InputError } from '../../../core/input/errors.ts';
import type { Solution } from '../../../core/solve.ts';
import { type ReadAndSolve, unpackedContent } from '../file.ts';
import type { Chunks } from '../inflate.ts';
import { mayPair } from '../names/kinds.ts';
import { type Reading, readFile, readWhole, unreadable } from '../reading.ts';
import type { Readings } from '../sorting.ts';
import { isPlainlyTest } from '../test-rules.ts';
import { checkLimits, type Entry } from './entry.ts';
import { pathInside } from './entry-names.ts';
import { toArchiveError } from './formats.ts';
import { followLinks, isEnoughFor } from './links.ts';

interface Contents<S extends Solution> {
  readings: Readings<S>;
  /** The names that leave the archive. */
  unsafe: Set<string>;
}

/** Reads an archive's files. A second pass rereads any link target whose first reading is not enough for the link. */
export async function readEntries<S extends Solution>(
  open: () => AsyncIterable<Entry>,
  solve: ReadAndSolve<S>,
  mostBytes: number,
): Promise<Contents<S>> {
  const { readings, unsafe, links } = await readByName(open(), solve, new EntryMeter(mostBytes));
  const targets = followLinks(new Set(readings.keys()), links);
  const found: { link: string; target: string; reading: Reading<S> }[] = [];
  for (const [link, target] of targets) {
    const reading = target === undefined ? undefined : readings.get(target);
    if (target === undefined || !reading) readings.set(link, unreadable(brokenLink()));
    else found.push({ link, target, reading });
  }
  const unread = new Set(found.filter(({ link, reading }) => !isEnoughFor(link, reading)).map(({ target }) => target));
  const again: Readings<S> =
    unread.size > 0 ? await readAgain(open(), unread, solve, new EntryMeter(mostBytes)) : new Map();
  for (const { link, target, reading } of found) {
    readings.set(target, { ...reading, identity: target });
    readings.set(link, { ...(again.get(target) ?? reading), identity: target });
  }
  return { readings, unsafe };
}

async function readByName<S extends Solution>(
  entries: AsyncIterable<Entry>,
  solve: ReadAndSolve<S>,
  meter: EntryMeter,
): Promise<Contents<S> & { links: Map<string, string> }> {
  const readings: Readings<S> = new Map();
  const unsafe = new Set<string>();
  const links = new Map<string, string>();
  const repeats = new Repeats();
  const tests = new Set<string>();
  let count = 0;

  for await (const entry of entries) {
    const path = pathInside(entry.name);
    if (path === undefined) {
      unsafe.add(entry.name);
    } else if (entry.link !== undefined) {
      const target = pathInside(entry.link) ?? '';
      // tar stores a file that it was given twice as a link to itself.
      if (target !== path || !readings.has(path)) {
        links.set(path, target);
        repeats.note(path, `a link to ${target}`);
      }
    } else if (!path.endsWith('/')) {
      const reading = await readFile(path, meter.contentOf(entry), solve);
      readings.set(path, reading);
      links.delete(path);
      repeats.note(path, `${entry.size} ${meter.checksum}`);
      if (isPlainlyTest({ name: path, reading })) tests.add(path);
    }
    count++;
    checkLimits({ entries: count, tests: tests.size + unsafe.size });
  }
  for (const path of [...repeats.differing].filter(mayPair)) {
    links.delete(path);
    readings.set(path, unreadable(repeatedName(path)));
  }
  return { readings, unsafe, links };
}

async function readAgain<S extends Solution>(
  entries: AsyncIterable<Entry>,
  paths: Set<string>,
  solve: ReadAndSolve<S>,
  meter: EntryMeter,
): Promise<Readings<S>> {
  const readings: Readings<S> = new Map();
  const repeats = new Repeats();
  for await (const entry of entries) {
    const path = pathInside(entry.name) ?? '';
    if (entry.link !== undefined || !paths.has(path)) continue;
    readings.set(path, await readWhole(meter.contentOf(entry), solve));
    repeats.note(path, `${entry.size} ${meter.checksum}`);
  }
  for (const path of repeats.differing) readings.set(path, unreadable(repeatedName(path)));
  return readings;
}

/** Finds the names that an archive has more than once, with different content. */
class Repeats {
  readonly differing = new Set<string>();
  readonly #marks = new Map<string, string>();

  note(path: string, mark: string): void {
    const earlier = this.#marks.get(path) ?? mark;
    if (earlier !== mark) this.differing.add(path);
    this.#marks.set(path, mark);
  }
}

/** Counts what is really inflated, gzipped entries included. */
class EntryMeter {
  /** The CRC-32 of the bytes read from the latest entry. */
  checksum = 0;
  #bytes = 0;
  readonly #mostBytes: number;

  constructor(mostBytes: number) {
    this.#mostBytes = mostBytes;
  }

  contentOf(entry: Entry): Chunks {
    this.checksum = 0;
    return this.#metered(entry);
  }

  async *#metered(entry: Entry): Chunks {
    try {
      for await (const chunk of unpackedContent(entry)) {
        this.#bytes += chunk.length;
        if (this.#bytes > this.#mostBytes) break;
        checkLimits({ bytes: this.#bytes });
        this.checksum = crc32(chunk, this.checksum);
        yield chunk;
      }
    } catch (error) {
      throw error instanceof InputError ? error : toArchiveError(error);
    }
    if (this.#bytes > this.#mostBytes)
      throw new Error('It unpacks to too much to share a shard. Regrade it by itself.');
  }
}

function repeatedName(path: string): InputError {
  const message = `The archive has ${excerpt(path, 200)} more than once, with different content. Make it again with only the right one.`;
  return new InputError('repeated-name', message);
}
