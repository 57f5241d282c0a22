import { pipeline, Readable, type Writable } from 'node:stream';
import tar from 'tar-stream';
import { type Chunks, gunzipIfNeeded, unclosable } from '../inflate.ts';
import { type ArchiveFile, checkLimits, type Entry } from './entry.ts';
import { decodeName, linkTarget } from './entry-names.ts';

/** Reads to the very end, where gzip keeps its checksum. */
export async function* tarEntries(file: ArchiveFile): AsyncGenerator<Entry> {
  const extract = tar.extract({ filenameEncoding: 'latin1', allowUnknownFormat: true } as object);
  // Errors surface in the loop below.
  pipeline(Readable.from(unpacked(file), { objectMode: false }), extract as unknown as Writable, () => {});
  let declared = 0;
  for await (const stream of extract) {
    const { name: rawName, linkname, size = 0, type, pax } = stream.header as Header;
    declared += size;
    checkLimits({ bytes: declared });
    // A pax header is always UTF-8. Other names are bytes.
    const name = pax?.path ?? decodeName(Buffer.from(rawName, 'latin1'));
    const target = pax?.linkpath ?? decodeName(Buffer.from(linkname ?? '', 'latin1'));
    let link: string | undefined;
    if (type === 'symlink') link = linkTarget(name, target);
    if (type === 'link') link = target;
    // Leaving an entry's own iterator early would destroy the whole archive's stream.
    const body = (async function* (): AsyncGenerator<Uint8Array> {
      yield* stream as Chunks;
    })();
    yield { name: type === 'directory' ? `${name}/` : name, size, link, open: () => unclosable(body) };
    while (!(await body.next()).done);
  }
}

type Header = tar.Header & { pax?: { path?: string; linkpath?: string } };

async function* unpacked(file: ArchiveFile): AsyncGenerator<Uint8Array> {
  let bytes = 0;
  for await (const chunk of gunzipIfNeeded(file.open())) {
    bytes += chunk.length;
    checkLimits({ bytes });
    yield chunk;
  }
}
