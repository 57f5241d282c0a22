import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { mapLimited } from '../../../lib/base/concurrency.ts';
import { familyOf } from '../../../lib/batch/grading/names/family.ts';
import { seeded } from '../../../lib/core/suite/random.ts';
import { Finder } from '../../../lib/service/pipeline/finder.ts';
import { MovedError } from '../../../lib/service/storage/bucket.ts';
import { useServer } from './server.js';

const server = useServer();
const inByteOrder = (keys) => keys.toSorted((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)));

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

test('the finder finds, in few requests, exactly what a search of every key would', { tags: 'slow' }, async () => {
  const random = seeded(5);
  const pick = (items) => items[random(items.length)];
  const anyCase = (name) => [...name].map((letter) => (random(3) ? letter : letter.toUpperCase())).join('');
  const forms = [
    'X.in',
    'X.in.gz',
    'X.ans',
    'X.out',
    'X.txt',
    'in/X.txt',
    'out/X.txt',
    'inputX.txt',
    'outputX.txt',
    'X',
    'X.a',
    'X.in.txt.ans',
    'r.in.X',
    'r.out.X',
    'test_in/X',
    'test_answers/X',
    'I.X',
    'O.X',
  ];
  const name = () => `find/${anyCase(pick(forms).replace('X', pick(['1', '10', 'a', 'ab', 'a.b', 'é', 'я_', 'z'])))}`;
  const keys = [...new Set(Array.from({ length: 400 }, name))];
  await mapLimited(keys, 8, (key) => server.input.overwrite(key, ''));
  let requests = 0;
  const counting = { page: (...args) => ++requests && server.input.page(...args) };
  const tests = keys.slice(0, 150);
  const remembering = new Finder(server.input, tests, 7);
  for (const key of tests) {
    const family = inByteOrder(keys.filter((other) => familyOf(other) === familyOf(key)));
    for (const finder of [new Finder(counting), remembering]) {
      expect((await finder.find(key)).map((object) => object.key)).toEqual(family);
    }
  }
  expect(requests / tests.length).toBeLessThan(6);
});
