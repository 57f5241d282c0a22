import { expect, test } from 'vitest';
import { solveStream } from '../../lib/index.ts';

test('an endless stream is refused at 256 MiB', async () => {
  const title = Buffer.alloc(1 << 20, '#');
  let sent = 0;
  async function* endless() {
    for (;;) {
      sent++;
      yield title;
    }
  }
  await expect(solveStream(endless())).rejects.toMatchObject({
    code: 'too-large',
    message: expect.stringContaining('256 MiB'),
  });
  expect(sent).toBe(257);
});
