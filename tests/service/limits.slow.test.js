import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import tar from '../../node_modules/tar-stream/headers.js';
import { zip } from '../support/archives.js';
import { useStack } from '../support/stack.js';
import { FOUR, textOfKind } from '../support/texts.js';

const MiB = 1 << 20;
const MEMORY_CAP = 256 * MiB;

const stack = useStack({
  rewire({ functions }) {
    functions.upload.environment.NODE_OPTIONS = '--max-old-space-size=96';
  },
});

/** Gzip members may follow one another, so a bomb is one small member many times over. */
const inflatingTo = (mebibytes, fill) => Buffer.concat(Array(mebibytes).fill(gzipSync(Buffer.alloc(MiB, fill))));
const header = (name, size) =>
  tar.encode({ name, size, mode: 0o644, uid: 0, gid: 0, mtime: new Date(0), type: 'file' });

async function uploadUnderCap(key, body) {
  await stack.upload({ [key]: body });
  expect(stack.cloud.functions.upload.peakMemory).toBeLessThan(MEMORY_CAP);
  return stack.result(key);
}

test.each([
  ['bomb.in.gz', () => inflatingTo(1024, '#'), /256 MiB/],
  ['claims.in', () => '4000001 10\n', /4,000,000 lights/],
  ['claims.tgz', () => gzipSync(header('1.in', 5 * 1024 * MiB)), /4 GiB/],
  ['hidden.tgz', () => Buffer.concat([gzipSync(header('1.bin', 4096 * MiB)), inflatingTo(4096, 0)]), /4 GiB/],
])('%s is refused by name of its limit, under a memory cap', async (key, make, limit) => {
  expect(await uploadUnderCap(key, make())).toMatchObject({
    verdict: 'invalid',
    error: { code: 'too-large', message: expect.stringMatching(limit) },
  });
});

test("gzipped entries count towards an archive's limit by what they really inflate to", async () => {
  const data = inflatingTo(260, '#');
  const entries = Array.from({ length: 17 }, (_, i) => ({ name: `${i}.in.gz`, data }));
  expect((await uploadUnderCap('nested.zip', zip(entries))).error.message).toMatch(/4 GiB/);
});

test('an archive larger than the cap is streamed', async () => {
  const data = Buffer.from(textOfKind('random'));
  const entries = Array.from({ length: 48 }, (_, i) => ({ name: `${i}.in`, data, method: 0 }));
  const archive = zip([...entries, { name: 'last.in', data: FOUR }]);
  expect(archive.length).toBeGreaterThan(MEMORY_CAP);
  expect((await uploadUnderCap('large.zip', archive)).counts).toMatchObject({ tests: 49, solved: 49 });
});
