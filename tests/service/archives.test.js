/** An archive's document, and regrades of archives that share a shard. */
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { zip } from '../support/archives.js';
import { graded, useFolders } from '../support/commands.js';
import { useStack } from '../support/stack.js';
import { FOUR, NINE } from '../support/texts.js';

const stack = useStack();
const newFolder = useFolders();

test.each([
  ['doc.zip', zip({ '1.in': FOUR, '1.ans': '5', '2.in': 'bad', '3.out': '1' })],
  ['cut.zip', 'no zip'],
])('the document of %s is what grade prints, and is written just before the summary', async (key, bytes) => {
  const written = [];
  stack.intercept = (call) => void (call.method === 'PUT' && written.push(call.key));
  await stack.upload({ [key]: bytes });
  const { code, ...printed } = await graded(newFolder({ [key]: bytes }), key);
  const { sources } = await stack.result(key);
  expect(await stack.json(`archives/${key}.json`)).toEqual({ ...printed, input: key, sources });
  expect(written.slice(-2)).toEqual([`archives/${key}.json`, `results/${key}.json`]);
});

test('a regrade adds a missing document, as neither a change nor a repair', async () => {
  await stack.upload({ 'old.zip': zip({ '1.in': FOUR }) });
  const document = await stack.text('archives/old.zip.json');
  await stack.output.delete('archives/old.zip.json');
  expect((await stack.regrade({ prefix: 'old' })).counts).toMatchObject({ tests: 1, changed: 0, repaired: 0 });
  expect(await stack.text('archives/old.zip.json')).toBe(document);
});

const grade = (answer, verdict = 'solved') => ({ answer, verdict });
const withResults = (edit) => (document) => JSON.stringify({ ...document, results: edit(document.results) });

test.each([
  ['a wrong answer', withResults(([one]) => [{ ...one, answer: 5 }]), [['/1.in', grade(5), grade(4)]]],
  [
    'a test too many',
    withResults(([one]) => [one, { ...one, input: 'spoilt.zip/2.in' }]),
    [['/2.in', grade(4), grade(null, 'skipped')]],
  ],
  ['no JSON', () => '{"format', [['', grade(null, 'unreadable'), grade(null, 'graded')]]],
  ['a field too few', withResults(([one]) => [{ ...one, waiting: undefined }]), []],
  ['no results', withResults(() => undefined), []],
])('a regrade rewrites a document with %s, and counts what changed, in a dry run too', async (_, spoil, changes) => {
  await stack.upload({ 'spoilt.zip': zip({ '1.in': FOUR }) });
  const sound = await stack.text('archives/spoilt.zip.json');
  await stack.output.overwrite('archives/spoilt.zip.json', spoil(JSON.parse(sound)));
  const changed = changes.map(([name, before, after]) => ({ input: `spoilt.zip${name}`, before, after }));
  for (const dryRun of [true, false]) {
    const report = await stack.regrade({ prefix: 'spoilt', dryRun });
    expect(report).toMatchObject({ counts: { tests: 1, changed: changed.length, repaired: 0 }, changed });
  }
  expect(await stack.text('archives/spoilt.zip.json')).toBe(sound);
});

test('a regrade counts the answer of a test that its archive no longer has, once, in a dry run too', async () => {
  await stack.upload({ 'less.zip': zip({ '1.in': FOUR, '2.in': NINE }) });
  const left = ['answers/less.zip/2.ans', 'results/less.zip/2.in.json', 'archives/less.zip.json'];
  const texts = await Promise.all(left.map(stack.text));
  await stack.upload({ 'less.zip': zip({ '1.in': FOUR }) });
  for (const [i, key] of left.entries()) await stack.output.overwrite(key, texts[i]);
  for (const dryRun of [true, false]) {
    expect(await stack.regrade({ prefix: 'less', dryRun })).toMatchObject({
      counts: { tests: 1, changed: 1 },
      changed: [{ input: 'less.zip/2.in', before: grade(9), after: grade(null, 'skipped') }],
    });
  }
  expect(await stack.answer('less.zip/2.ans')).toBeUndefined();
});

test('small archives share their listings, and each is still mended', async () => {
  const keys = Array.from({ length: 60 }, (_, i) => `small/${i < 2 ? 'aA'[i] : i}.zip`);
  await stack.upload(Object.fromEntries(keys.map((key) => [key, zip({ '1.in': FOUR, '1.ans': '4' })])));
  stack.calls.length = 0;
  expect((await stack.regrade({ prefix: 'small/' })).counts).toMatchObject({ match: 60, changed: 0, repaired: 0 });
  const perArchive = (action) => stack.calls.filter((call) => call.action.startsWith(action)).length / keys.length;
  expect(perArchive('s3:')).toBeLessThan(2);
  expect(perArchive('s3:ListBucket')).toBeLessThan(0.3);

  const sound = await stack.output.list('answers/small/');
  await stack.output.overwrite('answers/small/7.zip/1.ans', '5\n');
  await stack.output.overwrite('answers/small/8.zip/2.ans', '5\n');
  await stack.output.delete('results/small/A.zip/1.in.json');
  expect(await stack.regrade({ prefix: 'small/' })).toMatchObject({
    changed: [{ input: 'small/7.zip/1.in' }, { input: 'small/8.zip/2.ans', after: { answer: null } }],
    repaired: [{ input: 'small/A.zip/1.in' }],
  });
  const content = ({ key, etag }) => [key, etag];
  expect((await stack.output.list('answers/small/')).map(content)).toEqual(sound.map(content));
});

test.each([
  ['test', { '1.in.gz': gzipSync(FOUR + '\n'.repeat(8 << 20)) }],
  ['log', { '1.in': FOUR, '2.out.gz': gzipSync('\n'.repeat(8 << 20)) }],
])('an archive whose %s turns out huge is given up, so that the rest of its shard is graded', async (_, files) => {
  await stack.upload({ 'bomb/a.zip': zip(files), 'bomb/b.zip': zip({ '1.in': NINE }) });
  // As if the worker had run out of time or memory on its first two tries.
  let tries = 0;
  stack.intercept = (call) => (call.key === 'bomb/a.zip' && ++tries <= 2 ? Promise.resolve(call.fail(403)) : undefined);
  expect(await stack.regrade({ prefix: 'bomb/' })).toMatchObject({
    counts: { solved: 1, failed: 1 },
    failures: [{ input: 'bomb/a.zip', message: expect.stringContaining('by itself') }],
  });
  expect(await stack.answer('bomb/a.zip/1.ans')).toBe('4\n');
  tries = 0;
  expect((await stack.regrade({ prefix: 'bomb/a.zip' })).counts).toMatchObject({ solved: 1, failed: 0 });
});

test.each(['1.in', '1.dat'])(
  'a loose %s that takes the answer of a test in an archive is counted once, with a warning',
  async (name) => {
    const archive = `${name}/r.zip`;
    await stack.upload({ [archive]: zip({ '1.in': FOUR }), [`${archive}/${name}`]: NINE });
    await stack.regrade({ prefix: archive });
    expect(await stack.regrade({ prefix: archive })).toMatchObject({
      counts: { tests: 1, changed: 0, repaired: 0 },
      csv: [{ input: `${archive}/${name}`, answer: '9' }],
      skipped: [{ name: `${archive}/1.in`, reason: 'hidden-by-loose-file' }],
      warnings: [{ code: 'hidden-by-loose-file' }],
    });
    expect(await stack.answer(`${archive}/1.ans`)).toBe('9\n');
  },
);

test("an archive in a real folder of another's name keeps its outputs", async () => {
  await stack.upload({ 'outer.zip/inner.zip': zip({ '1.in': NINE }) });
  await stack.upload({ 'outer.zip': zip({ '1.in': FOUR }) });
  expect(await stack.answer('outer.zip/inner.zip/1.ans')).toBe('9\n');
  expect((await stack.result('outer.zip/inner.zip')).counts.solved).toBe(1);
});
