import { expect, test } from 'vitest';
import { seeded } from '../../lib/core/suite/random.ts';
import { zip } from '../support/archives.js';
import { cli, useFolders } from '../support/commands.js';
import { accountOf, drawBatch } from '../support/layouts.js';
import { s3Event, useStack } from '../support/stack.js';

/** Events are delivered by hand, so that their order is the test's and an old bucket can be laid out unseen. */
const stack = useStack({ events: false });
const newFolder = useFolders();

async function upload(key, body) {
  await stack.put(key, body);
  expect((await stack.cloud.functions.upload.invoke(s3Event(key))).error).toBeUndefined();
}

async function resultsBelow(prefix) {
  return Promise.all((await stack.outputKeys(`results/${prefix}`)).map(stack.json));
}

test('a folder, an archive and loose objects in either order of arrival are graded alike', async () => {
  const { files, ...account } = drawBatch(seeded(77), 50);
  expect(accountOf(JSON.parse((await cli(['grade', newFolder(files), '--json'])).stdout))).toEqual(account);

  await upload('all.zip', zip(files));
  const { skipped, warnings } = await stack.result('all.zip');
  expect(accountOf({ results: await resultsBelow('all.zip/'), skipped }, 'all.zip/')).toEqual(account);
  expect(warnings.map(({ code }) => code)).toEqual(['answer-without-test', 'looks-like-a-test', 'missing-answers']);

  for (const [prefix, entries] of [
    ['forth/', Object.entries(files)],
    ['back/', Object.entries(files).reverse()],
  ]) {
    for (const [name, body] of entries) await upload(prefix + name, body);
    const results = await resultsBelow(prefix);
    const report = await stack.regrade({ prefix, dryRun: true });
    expect(accountOf({ results, skipped: report.skipped }, prefix)).toEqual(account);
    expect(report.counts).toMatchObject({ tests: results.length, changed: 0, repaired: 0 });
  }
});
