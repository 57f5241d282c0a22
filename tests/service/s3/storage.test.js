import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { mapLimited } from '../../../lib/base/concurrency.ts';
import { MovedError } from '../../../lib/service/storage/bucket.ts';
import { readWiring } from '../../../scripts/local-cloud/wiring.ts';
import { inByteOrder } from './byte-order.js';
import { useServer } from './server.js';

const server = useServer();

test('a conditional write only replaces the version that it names', async () => {
  const { output } = server;
  expect(await output.createIfMissing('k', 'one')).toBe(true);
  expect(await output.createIfMissing('k', 'two')).toBe(false);
  const { etag } = await output.read('k');
  await output.replace('k', 'three', etag);
  await expect(output.replace('k', 'four', etag)).rejects.toThrow(MovedError);
  expect((await output.read('k')).text).toBe('three');
  await output.delete('k');
  await expect(output.replace('k', 'five', etag)).rejects.toThrow(MovedError);
  expect(await output.read('k')).toBeUndefined();
});

test('a stream is of the version that was listed, or fails', async () => {
  const { input } = server;
  await input.overwrite('stream', '0123456789');
  const [listed] = await input.list('stream');
  expect(await text(input.open(listed))).toBe('0123456789');
  expect(await text(input.open(listed, { start: 7, end: 9 }))).toBe('78');
  await input.overwrite('stream', 'short');
  await expect(text(input.open(listed))).rejects.toThrow(MovedError);
  await expect(text(input.open(listed, { start: 7, end: 9 }))).rejects.toThrow(MovedError);
});

test('small pages give every key once, in byte order', async () => {
  const keys = [...'aBcDeF_-~+ %&<é', 'ｚ', '😀', 'a/b', 'a.b'].map((name) => `order/${name}.x`);
  await mapLimited(keys, 8, (key) => server.input.overwrite(key, ''));
  const listed = [];
  for (let page = { more: true }; page.more; listed.push(...page.objects.map(({ key }) => key))) {
    page = await server.input.page('order/', listed.at(-1), 2);
  }
  expect(listed).toEqual(inByteOrder(keys));
});

test('the template versions the input and output buckets', () => {
  const { buckets, outputs } = readWiring();
  const versioned = buckets.filter(({ isVersioned }) => isVersioned).map(({ name }) => name);
  expect(versioned).toEqual([outputs.InputBucketName, outputs.OutputBucketName]);
});
