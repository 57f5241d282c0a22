import { text } from 'node:stream/consumers';
import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import { InputError } from '../../../core/input/errors.ts';
import { MiB } from '../../../core/input/limits.ts';
import { CHUNK_BYTES, type Chunks, damaged, inflateAtOnce, inflateRaw } from '../inflate.ts';
import { isNamedAsAnswer, kindOf, mayPair } from '../names/kinds.ts';
import { Blocks } from './blocks.ts';
import { ArchiveError, type ArchiveFile, checkLimits, type Entry } from './entry.ts';
import { decodeName, linkTarget, pathInside } from './entry-names.ts';

const ENCRYPTED = 'The archive is encrypted. Make it again without a password.';
const UTF8_FLAG = 0x800;
const UNICODE_PATH_FIELD = 0x7075;
const LONGEST_LINK = 4096;
const END_RECORD = { signature: 'PK\x05\x06', bytes: 22 };
const LONGEST_TAIL = 2 * MiB;
/** As the zip specification numbers them. */
const METHODS: Record<number, string> = {
  1: 'Shrink',
  6: 'Implode',
  9: 'Deflate64',
  12: 'BZip2',
  14: 'LZMA',
  93: 'Zstandard',
  95: 'XZ',
  96: 'JPEG',
  97: 'WavPack',
  98: 'PPMd',
};

/** yauzl reads the directory and the headers. We inflate the entries ourselves, since it does not check CRCs. */
class BlockReader extends yauzl.RandomAccessReader {
  readonly #blocks: Blocks;

  constructor(blocks: Blocks) {
    super();
    this.#blocks = blocks;
  }

  override read(
    into: Buffer,
    offset: number,
    length: number,
    at: number,
    done: (error: Error | null, read?: number) => void,
  ): void {
    this.#blocks.bytes(at, at + length).then((bytes) => done(null, bytes.copy(into, offset)), done);
  }
}

export async function* zipEntries(file: ArchiveFile): AsyncGenerator<Entry> {
  const blocks = new Blocks(file);
  try {
    yield* entriesIn(blocks, file.size);
  } finally {
    await blocks.close();
  }
}

async function* entriesIn(blocks: Blocks, size: number): AsyncGenerator<Entry> {
  const options = { autoClose: false, decodeStrings: false, validateEntrySizes: false };
  const zip = await yauzl.fromRandomAccessReaderPromise(new BlockReader(blocks), await endOfZip(blocks, size), options);
  const entries = await readDirectory(zip);
  // Sorted by offset, so that each block is fetched once.
  entries.sort(([, a], [, b]) => a.relativeOffsetOfLocalHeader - b.relativeOffsetOfLocalHeader);
  for (const [name, entry] of entries) {
    const open = (): AsyncGenerator<Uint8Array> => unpack(zip, blocks, entry);
    const isLink = entry.externalFileAttributes >>> 28 === 0xa && entry.uncompressedSize <= LONGEST_LINK;
    const link = isLink ? linkTarget(name, await text(open())) : undefined;
    yield { name, size: entry.uncompressedSize, open, link };
  }
}

/** Where the zip ends within its file. A tool that writes to a pipe or a tape pads it to a whole block. */
async function endOfZip(blocks: Blocks, size: number): Promise<number> {
  const start = Math.max(0, size - LONGEST_TAIL);
  const tail = await blocks.bytes(start, size);
  for (let before = tail.length - END_RECORD.bytes; before >= 0; ) {
    const at = tail.lastIndexOf(END_RECORD.signature, before);
    if (at < 0) break;
    const end = at + END_RECORD.bytes + tail.readUInt16LE(at + END_RECORD.bytes - 2); // its comment follows it
    if (end <= tail.length) return start + end;
    before = at - 1;
  }
  return size;
}

/** Checks the limits against the directory before anything is inflated. `unpack` then enforces the declared sizes. */
async function readDirectory(zip: yauzl.ZipFile): Promise<[name: string, entry: yauzl.Entry][]> {
  checkLimits({ entries: zip.entryCount });
  const entries: [string, yauzl.Entry][] = [];
  const totals = { tests: 0, bytes: 0 };
  for await (const entry of zip.eachEntry()) {
    const name = entryNameOf(entry);
    const path = pathInside(name) ?? '';
    if (entry.isEncrypted() && mayPair(path)) {
      throw new ArchiveError('encrypted', ENCRYPTED);
    }
    if (kindOf(path) === 'test' && !isNamedAsAnswer(path)) totals.tests++;
    totals.bytes += entry.uncompressedSize;
    checkLimits(totals);
    entries.push([name, entry]);
  }
  return entries;
}

function entryNameOf({ generalPurposeBitFlag: flags, fileNameRaw, extraFields }: yauzl.Entry): string {
  const declared = flags & UTF8_FLAG || extraFields.some(({ id }) => id === UNICODE_PATH_FIELD);
  return declared ? yauzl.getFileNameLowLevel(flags, fileNameRaw, extraFields, true) : decodeName(fileNameRaw);
}

async function* unpack(zip: yauzl.ZipFile, blocks: Blocks, entry: yauzl.Entry): AsyncGenerator<Uint8Array> {
  if (entry.isEncrypted()) throw new InputError('encrypted', ENCRYPTED);
  if (!entry.canDecodeFileData()) {
    const method = METHODS[entry.compressionMethod] ?? `an unknown method (number ${entry.compressionMethod})`;
    const message = `This entry is compressed with ${method}. Make the archive again with plain Deflate, or as a .tar.gz.`;
    throw new InputError('unsupported-compression', message);
  }
  const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true }).catch((error: Error) => {
    throw damaged(error.message);
  });
  let size = 0;
  let checksum = 0;
  for await (const chunk of await dataOf(entry, blocks, fileDataStart)) {
    size += chunk.length;
    if (size > entry.uncompressedSize) throw damaged('it is larger than the archive says');
    checksum = crc32(chunk, checksum);
    yield chunk;
  }
  if (size !== entry.uncompressedSize || checksum !== entry.crc32) throw damaged('its checksum is wrong');
}

async function dataOf(entry: yauzl.Entry, blocks: Blocks, start: number): Promise<Chunks | Uint8Array[]> {
  const end = start + entry.compressedSize;
  if (!entry.isCompressed()) return blocks.read(start, end);
  const isSmall = Math.max(entry.compressedSize, entry.uncompressedSize) < CHUNK_BYTES;
  const whole = isSmall ? inflateAtOnce(await blocks.bytes(start, end), entry.uncompressedSize) : undefined;
  return whole ? [whole] : inflateRaw(blocks.read(start, end));
}
