/** A file that is no test costs only its start, and an expected answer is read for as long as it takes. */
import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { readAndSolve, START_BYTES } from '../../lib/batch/grading/file.ts';
import { readFile } from '../../lib/batch/grading/reading.ts';
import { sortFiles } from '../../lib/batch/grading/sorting.ts';
import { Downloads } from '../../lib/service/pipeline/downloads.ts';
import { readBatch } from '../../lib/tools/disk/batch.ts';
import { gradeBatch } from '../../lib/tools/disk/grade.ts';
import { useFolders } from '../support/commands.js';
import { s3Event, useStack } from '../support/stack.js';
import { FOUR } from '../support/texts.js';

const stack = useStack({ events: false });
const newFolder = useFolders();
const LOG = '2026-01-05 epoch done\n'.repeat(100_000);

async function* counting(chunks, meter) {
  for await (const chunk of chunks) {
    meter.bytes += chunk.length;
    yield chunk;
  }
}

test('of a log with no test, only the start is downloaded, and only once', async () => {
  await stack.put('logs/slurm-1.out', LOG);
  const family = await stack.input.list('logs/');
  for (const isUpload of [true, false]) {
    const meter = { bytes: 0, requests: 0 };
    const metered = (body) => {
      meter.requests++;
      return counting(body, meter);
    };
    const downloads = new Downloads({
      open: (object) => metered(stack.input.open(object)),
      withObject: (key, use) => stack.input.withObject(key, (opened) => use({ ...opened, body: metered(opened.body) })),
    });
    if (isUpload) await downloads.prefetch(family[0].key);
    const { skipped } = sortFiles(await downloads.readings(family, family));
    expect(skipped).toEqual([{ name: 'logs/slurm-1.out', reason: 'not-a-test' }]);
    expect(meter.requests).toBe(1);
    expect(meter.bytes).toBeLessThan(LOG.length / 4);
  }
});

test('on disk, a log is read to its end only if it has a test', async () => {
  const batch = readBatch(newFolder({ '1.in': FOUR, '1.out': `${LOG}4\n`, 'slurm-1.out': LOG }));
  const meter = { bytes: 0 };
  const log = batch.files.at(-1);
  const { open } = log;
  log.open = () => counting(open(), meter);
  expect((await gradeBatch(batch, readAndSolve)).results).toMatchObject([{ verdict: 'match' }]);
  expect(meter.bytes).toBe(START_BYTES);
});

test.each(['in', 'out'])('an answer below a long text matches, when the event is for its .%s', async (ending) => {
  await stack.put(`${ending}-first/1.in`, FOUR);
  await stack.put(`${ending}-first/1.out`, `${LOG}4\n`);
  await stack.cloud.functions.upload.invoke(s3Event(`${ending}-first/1.${ending}`));
  expect(await stack.result(`${ending}-first/1.in`)).toMatchObject({ verdict: 'match', expected: { text: '4' } });
});

test('a line that is cut after its first digits does not make a log look like an answer', async () => {
  const cut = LOG.indexOf('2026', START_BYTES) + 4;
  const chunks = Readable.from([Buffer.from(LOG.slice(0, cut)), Buffer.from(LOG.slice(cut))]);
  const reading = await readFile('slurm-1.out', chunks, readAndSolve, true);
  expect(sortFiles(new Map([['slurm-1.out', reading]])).skipped).toMatchObject([{ reason: 'not-a-test' }]);
});
