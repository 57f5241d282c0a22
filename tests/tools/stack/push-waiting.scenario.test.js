import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { useFolders } from '../../support/commands.js';
import { s3Event, useStack } from '../../support/stack.js';
import { FOUR } from '../../support/texts.js';

const newFolder = useFolders();

describe('push', () => {
  const quiet = useStack({ events: false });

  test('refuses at once two buckets that no stack connects, and uploads nothing', async () => {
    const cwd = newFolder({ 'never/1.in': FOUR });
    const push = (output) =>
      quiet.cli(['push', 'never', '--input-bucket', quiet.input.name, '--output-bucket', output], { cwd });
    expect((await push(quiet.output.name)).stderr).toContain('No stack watches the bucket');
    expect((await push('late-for-work-local-work')).stderr).toContain('are not the input and output of one stack');
    expect(await quiet.input.list('never/')).toEqual([]);
  });

  test('sees progress on any key, and counts truly what is missing', async () => {
    const names = Array.from({ length: 40 }, (_, i) => `slow/${10 + i}.in`);
    const cwd = newFolder(Object.fromEntries(names.map((name) => [name, FOUR])));
    // The first 16 never get their events. The rest get theirs between two looks, and take longer in all than the time-out.
    const waiting = names.slice(16);
    let uploads = 0;
    quiet.intercept = async (call) => {
      const isOurs = call.signed.key === 'local';
      if (isOurs && call.method === 'PUT') uploads++;
      if (isOurs && uploads === names.length && call.url.includes('prefix=results') && waiting.length > 0) {
        await quiet.cloud.functions.upload.invoke(s3Event(...waiting.splice(0, 8)));
        await sleep(300);
      }
      return call.pass();
    };
    expect(await quiet.cli(['push', 'slow', '--timeout', '0.2'], { cwd })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('with 16 results still missing'),
    });
  });
});
