import { expect, test } from 'vitest';
import { tarGz } from '../support/archives.js';
import { s3Event, useStack } from '../support/stack.js';
import { FULL_SIZE_ANSWERS, textOfKind } from '../support/texts.js';

const stack = useStack();
const invoke = (event) => stack.cloud.functions.upload.invoke(event);

test('a full-size test of every family gets the baseline answer', async () => {
  for (const [name, answer] of Object.entries(FULL_SIZE_ANSWERS)) {
    await stack.upload({ [`full/${name}.in`]: textOfKind(name) });
    expect(await stack.answer(`full/${name}.ans`)).toBe(`${answer}\n`);
  }
});

test('hundreds of invalid and skipped objects in a row are not retried, and leak no socket', async () => {
  stack.cloud.functions.upload.kill();
  const keys = Array.from({ length: 300 }, (_, i) => `junk/${i}.${['in', 'in.gz', 'png', 'tgz', 'ans'][i % 5]}`);
  const long = Buffer.from(`2 10\nx\n${'1 '.repeat(100_000)}`);
  const large = Buffer.alloc(9 << 20);
  const damaged = await tarGz({ a: long });
  damaged[12] ^= 0xff;
  for (const [i, key] of keys.entries()) {
    const usual = key.endsWith('tgz') ? damaged : long;
    await stack.put(key, i % 25 === 0 ? large : usual);
  }
  await stack.cloud.idle();
  stack.cloud.functions.upload.kill();
  expect((await invoke(s3Event(...keys))).error).toBeUndefined();
  expect(stack.proxy.sockets.size).toBeLessThan(10);
  expect((await stack.outputKeys('results/junk/')).length).toBe(180);
  expect(await stack.outputKeys('answers/junk/')).toEqual([]);
  expect(await stack.queueLength('failures')).toBe(0);
});
