import { expect, test } from 'vitest';
import { commonPrefix } from '../../lib/service/pipeline/listing.ts';
import { shardsOf } from '../../lib/service/regrade/shards.ts';

const listed = (keys, size = 1) => keys.map((key) => ({ key, size }));
const numbered = (count, keyOf) => listed(Array.from({ length: count }, (_, i) => keyOf(i)));

test('shards are bounded in count and in bytes, and an archive weighs what it could unpack to', () => {
  const objects = [
    ...numbered(201, (i) => `${i}.in`),
    ...listed(['a1.zip', 'a2.zip', 'a3.tgz'], 100 << 10),
    ...listed(['a4.zip'], 1 << 20),
    ...listed(['b.in', 'c.in', 'd.in'], 100 << 20),
    ...listed(['e.in.gz'], 50 << 20),
    ...numbered(1000, (i) => `f${i}.md`),
  ];
  expect(shardsOf(objects).map((keys) => keys.length)).toEqual([200, 3, 1, 1, 2, 1, 1000, 1]);
});

test('a test and its answer are in one shard, however far apart they are listed', () => {
  const shards = shardsOf([...numbered(201, (i) => `in/${i}.txt`), ...numbered(201, (i) => `out/${i}.txt`)]);
  expect(shards).toEqual([expect.any(Array), ['in/200.txt', 'out/200.txt']]);
});

test("a shard's prefix does not end in half a character", () => {
  expect(commonPrefix(['a/😀1.in', 'a/😁2.in'])).toBe('a/');
});

test('a log weighs all its bytes only beside a test, whose answer it may be', () => {
  const logs = listed(['1.out', '2.out', '3.out'], 100 << 20);
  expect(shardsOf(logs)).toHaveLength(1);
  expect(shardsOf([...logs, ...listed(['1.in', '2.in', '3.in'])])).toHaveLength(2);
});
