import { expect, onTestFinished, test } from 'vitest';
import { awsServer } from '../../../scripts/local-cloud/aws-server.ts';
import { urlOf } from '../../../scripts/local-cloud/cloud.ts';
import { OrderedStore } from '../../../scripts/local-cloud/ordered-store.ts';
import { readWiring } from '../../../scripts/local-cloud/wiring.ts';
import { cli, jsonOf } from '../../support/commands.js';

/** More than a call takes as arguments. */
const ORPHANS = 130_000;

test('remove --orphans lists 130,000 results, and status names every one of 1,001 answers', async () => {
  const wiring = readWiring();
  const store = new OrderedStore();
  for (const { name } of wiring.buckets) store.createBucket(name);
  const put = (key) => store.putObject(wiring.outputs.OutputBucketName, key, Buffer.from('{}'));
  for (let i = 0; i < 1001; i++) put(`answers/few/${1000 + i}.ans`);
  for (let i = 0; i < ORPHANS; i++) put(`results/many/${100_000 + i}.in.json`);
  const app = awsServer(wiring, store);
  await app.listen({ host: '127.0.0.1', port: 0 });
  onTestFinished(() => app.close());
  const run = async (...args) => jsonOf(await cli([...args, '--json', '--local', '--endpoint-url', urlOf(app.server)]));

  const { code, outputs } = await run('remove', '--orphans', '--dry-run');
  expect(code).toBe(0);
  expect(outputs).toHaveLength(ORPHANS + 1001);
  expect((await run('status', 'few/')).orphans).toHaveLength(1001);
});
