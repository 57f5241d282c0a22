/** Holds the examples and the samples of docs/backend.md to what the service does. */
import { join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../../scripts/bundle.ts';
import { zip } from '../support/archives.js';
import { runScript, useFolders } from '../support/commands.js';
import { blocksOf, expectBlocks, readPage } from '../support/pages.js';
import { s3Event, useStack } from '../support/stack.js';
import { ELEVEN, FOUR, THREE } from '../support/texts.js';

const PAGE = 'docs/backend.md';
const stack = useStack({ events: false });
const newFolder = useFolders();

const [UPLOADING, READING_CHANGES] = blocksOf(PAGE, 'js');

async function runExample(code, files = {}) {
  const cwd = newFolder({ 'example.mjs': code, node_modules: { link: join(ROOT, 'node_modules') }, ...files });
  const env = { AWS_ENDPOINT_URL: stack.proxy.url, INPUT_BUCKET: stack.input.name, OUTPUT_BUCKET: stack.output.name };
  return (await runScript(relative(ROOT, join(cwd, 'example.mjs')), [], { cwd, env })).stdout;
}

function uploadWithExample(bytes) {
  // The upload is graded only once the example has read whatever document was there before.
  stack.intercept = async (call) => {
    const reply = await call.fetch();
    if (call.signed.key === 'local' && call.method === 'GET')
      await stack.cloud.functions.upload.invoke(s3Event('round.zip'));
    return call.reply(reply);
  };
  return runExample(UPLOADING, { 'round.zip': bytes });
}

async function upload(files) {
  for (const [key, body] of Object.entries(files)) await stack.put(key, body);
  await stack.cloud.functions.upload.invoke(s3Event(...Object.keys(files)));
}

test('each sample is what the service writes', async () => {
  await upload({ 'round-1/1.ans': '11\n', 'round-1/1.in': ELEVEN });
  const result = await stack.result('round-1/1.in');
  await upload({ 'round.zip': zip({ '1.in': FOUR, '2.in': '2 7\n', 'README.md': '' }) });
  const document = await stack.json('archives/round.zip.json');
  await upload({ 'round-1/1.in': THREE });
  const record = await stack.json((await stack.outputKeys('changes/'))[0]);
  await stack.output.overwrite('answers/round-1/1.ans', '12\n');
  const { csv, ...report } = await stack.regrade({ prefix: 'round-1/' });
  const samples = [result, document, record, report, await stack.json('regrades/latest.json')];
  expectBlocks(
    PAGE,
    'json',
    samples.map((sample) => `${JSON.stringify(sample, null, 2)}\n`),
  );
});

test("the table of the stack's outputs has the local cloud's names", () => {
  const { outputs } = stack.cloud.wiring;
  const rows = [...readPage(PAGE).matchAll(/^\| `(\w+Name)` .*`(.*)` +\|$/gm)].map(([, name, value]) => [name, value]);
  expect(rows).toHaveLength(3);
  expect(outputs).toMatchObject(Object.fromEntries(rows));
});

test('the example of an upload is not misled by the document of an earlier upload', async () => {
  expect(await uploadWithExample(zip({ '1.in': FOUR, '1.ans': '4' }))).toBe('round.zip/1.in match 4\n');
  expect(await uploadWithExample(zip({ '1.in': FOUR, '1.ans': '5' }))).toBe('round.zip/1.in mismatch 4\n');
  expect(await uploadWithExample(Buffer.from('no zip'))).toMatch(/^round.zip invalid The archive is damaged/);
});

test('the example of reading changes prints those of the last hour', async () => {
  await upload({ 'edited/1.in': ELEVEN });
  await upload({ 'edited/1.in': THREE });
  const newest = await stack.json((await stack.outputKeys('changes/')).at(-1));
  await stack.output.overwrite('changes/20200101T000000000Z-old.json', JSON.stringify(newest));
  const lines = (await runExample(READING_CHANGES)).split('\n');
  expect(lines.filter((line) => line.startsWith('edited/'))).toEqual(['edited/1.in 11 3']);
});
