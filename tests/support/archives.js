import { buffer } from 'node:stream/consumers';
import { crc32, deflateRawSync, gzipSync } from 'node:zlib';
import tar from 'tar-stream';

const fields = (widths, values) =>
  Buffer.concat(
    values.map((value, i) => {
      const field = Buffer.alloc(widths[i]);
      field.writeUIntLE(value, 0, widths[i]);
      return field;
    }),
  );

/**
 * A zip written field by field, since no zip library will write the names and faults that real tools do.
 * Takes { name: content }, or entries with `name` (text or bytes), `data`, and any field to get wrong.
 */
export function zip(files) {
  const entries = Array.isArray(files) ? files : Object.entries(files).map(([name, data]) => ({ name, data }));
  const parts = [];
  const directory = [];
  let offset = 0;
  for (const entry of entries) {
    const name = Buffer.from(entry.name);
    const data = Buffer.from(entry.data ?? '');
    const { flags = 0, method = 8, crc = crc32(data), size = data.length, mode = 0o100644 } = entry;
    const { stored = method === 8 ? deflateRawSync(data) : data } = entry;
    const shared = fields(
      [2, 2, 2, 4, 4, 4, 4, 2, 2],
      [20, flags, method, 0, crc, stored.length, size, name.length, 0],
    );
    parts.push(Buffer.from('PK\x03\x04'), shared, name, stored);
    directory.push(Buffer.from('PK\x01\x02\x14\x03'), shared, fields([6, 2, 2, 4], [0, 0, mode, offset]), name);
    offset += 4 + shared.length + name.length + stored.length;
  }
  const listing = Buffer.concat(directory);
  const end = fields([4, 2, 2, 4, 4, 2], [0, entries.length, entries.length, listing.length, offset, 0]);
  return Buffer.concat([...parts, listing, Buffer.from('PK\x05\x06'), end]);
}

/** A zip that is too large to share a regrade's shard. Its padding is a folder, and so is not counted as skipped. */
export const zipOfOwnShard = (files) =>
  zip([
    ...Object.entries(files).map(([name, data]) => ({ name, data })),
    { name: 'padding/', data: Buffer.alloc(256 << 10), method: 0 },
  ]);

/** Takes { name: content }, or a list of such pairs, where content may be a tar header instead. */
export async function tarGz(files) {
  const pack = tar.pack();
  for (const [name, data] of Array.isArray(files) ? files : Object.entries(files)) {
    if (data.type) pack.entry({ name, ...data });
    else pack.entry({ name }, data);
  }
  pack.finalize();
  return gzipSync(await buffer(pack));
}
