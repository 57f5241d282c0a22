/** Runs the example of docs/batches.md in which a judge's backend uploads a zip. */
import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../../scripts/bundle.ts';
import { zip } from '../support/archives.js';
import { runScript, useFolders } from '../support/commands.js';
import { s3Event, useStack } from '../support/stack.js';
import { FOUR } from '../support/texts.js';

const stack = useStack({ events: false });
const newFolder = useFolders();

async function uploadWithExample(bytes) {
  const [, code] = /```js\n(.*?)```/s.exec(readFileSync('docs/batches.md', 'utf8'));
  const cwd = newFolder({
    'example.mjs': code,
    'round.zip': bytes,
    node_modules: { link: join(ROOT, 'node_modules') },
  });
  // The upload is graded only once the example has read whatever document was there before.
  stack.intercept = async (call) => {
    const reply = await call.fetch();
    if (call.signed.key === 'local' && call.method === 'GET')
      await stack.cloud.functions.upload.invoke(s3Event('round.zip'));
    return call.reply(reply);
  };
  const env = { AWS_ENDPOINT_URL: stack.proxy.url, INPUT_BUCKET: stack.input.name, OUTPUT_BUCKET: stack.output.name };
  return (await runScript(relative(ROOT, join(cwd, 'example.mjs')), [], { cwd, env })).stdout;
}

test('the example is not misled by the document of an earlier upload', async () => {
  expect(await uploadWithExample(zip({ '1.in': FOUR, '1.ans': '4' }))).toBe('round.zip/1.in match 4\n');
  expect(await uploadWithExample(zip({ '1.in': FOUR, '1.ans': '5' }))).toBe('round.zip/1.in mismatch 4\n');
  expect(await uploadWithExample(Buffer.from('no zip'))).toMatch(/^round.zip invalid The archive is damaged/);
});
