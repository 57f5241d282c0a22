/** What a second push reads, and that it still notices what is wrong. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { seeded } from '../../../lib/core/suite/random.ts';
import { zip } from '../../support/archives.js';
import { below, jsonOf, useFolders } from '../../support/commands.js';
import { drawBatch, testOf } from '../../support/layouts.js';
import { useStack } from '../../support/stack.js';
import { FOUR, NINE } from '../../support/texts.js';

const stack = useStack();
const newFolder = useFolders();
const tests = (count) => Object.fromEntries(Array.from({ length: count }, (_, i) => [`${i}.in`, testOf(i)]));

/** Pushes a folder, and adds the keys that the command read and wrote. `rewrite` may change each reply's body. */
async function push(cwd, name, rewrite) {
  await stack.cloud.idle();
  const calls = [];
  stack.intercept = async (call) => {
    const reply = await call.fetch();
    if (call.signed.key !== 'local') return call.reply(reply);
    calls.push(call);
    return call.reply(rewrite ? { ...reply, body: rewrite(call, String(reply.body)) } : reply);
  };
  const outcome = jsonOf(await stack.cli(['push', name, '--json'], { cwd }));
  const keysOf = (method) => calls.filter((call) => call.method === method && call.key).map(({ key }) => key);
  return { outcome, requests: calls.length, read: keysOf('GET'), written: keysOf('PUT') };
}

test('in any layout it reads no result, and its table is the one that status reads from the bucket', async () => {
  const cwd = newFolder(below('any/', drawBatch(seeded(1), 60).files));
  await push(cwd, 'any');
  const { outcome, requests, read, written } = await push(cwd, 'any');
  expect(read).toEqual([]);
  expect(written).toEqual([]);
  expect(requests).toBeLessThanOrEqual(6);
  expect(outcome.results.length).toBeGreaterThan(40);
  expect(outcome.results).toEqual((await stack.cliJson('status', 'any/')).results);
});

test("with one edit, it reads only that test's outputs, and no archive's document twice", async () => {
  const cwd = newFolder(below('edit/', { ...tests(20), 'a.zip': zip({ '1.in': FOUR }) }));
  await push(cwd, 'edit');
  writeFileSync(join(cwd, 'edit/3.in'), NINE);
  const { outcome, read, written } = await push(cwd, 'edit');
  expect(written).toEqual(['edit/3.in']);
  expect(read.filter((key) => !key.includes('/3.'))).toEqual(['results/edit/a.zip.json', 'archives/edit/a.zip.json']);
  expect(outcome.results).toEqual((await stack.cliJson('status', 'edit/')).results);
});

test('a test whose expected answer was edited gets its new verdict', async () => {
  const cwd = newFolder({ 'pair/1.in': FOUR, 'pair/1.ans': '4' });
  await push(cwd, 'pair');
  writeFileSync(join(cwd, 'pair/1.ans'), '5');
  expect((await push(cwd, 'pair')).outcome).toMatchObject({ code: 1, counts: { mismatch: 1 } });
});

test('a missing or wrong answer or result is noticed and mended, even where the two agree', async () => {
  const cwd = newFolder(below('mend/', tests(20)));
  const { results } = (await push(cwd, 'mend')).outcome;
  await stack.cloud.idle();
  await stack.output.delete('answers/mend/1.ans');
  await stack.output.delete('results/mend/2.in.json');
  await stack.output.overwrite('answers/mend/3.ans', '99\n');
  await stack.output.overwrite('answers/mend/4.ans', '99\n');
  for (const [name, damage] of Object.entries({ 4: { answer: 99 }, 5: { verdict: 'match' } })) {
    const result = { ...(await stack.result(`mend/${name}.in`)), ...damage };
    await stack.output.overwrite(`results/mend/${name}.in.json`, JSON.stringify(result));
  }
  const { outcome, written } = await push(cwd, 'mend');
  expect(written.sort()).toEqual([1, 2, 3, 4, 5].map((i) => `mend/${i}.in`));
  const grades = (list) => list.map(({ input, verdict, answer }) => [input, verdict, answer]);
  expect(grades(outcome.results)).toEqual(grades(results));
  expect(await stack.answer('mend/4.ans')).toBe('4\n');
});

test('a wrong result is not taken for the mended one, even if its test was uploaded in this very second', async () => {
  const cwd = newFolder({ 'hasty/1.in': FOUR });
  let wrong;
  const spoil = async () => {
    await sleep(1000 - (Date.now() % 1000));
    await stack.upload({ 'hasty/1.in': FOUR });
    wrong = { ...(await stack.result('hasty/1.in')), answer: 99 };
    await stack.output.overwrite('results/hasty/1.in.json', JSON.stringify(wrong));
  };
  await stack.upload({ 'hasty/1.in': FOUR });
  stack.intercept = async (call) => {
    if (call.signed.key === 'local' && call.bucket === stack.input.name) {
      stack.intercept = undefined;
      await spoil();
    }
    return call.reply(await call.fetch());
  };
  const [result] = jsonOf(await stack.cli(['push', 'hasty', '--json'], { cwd })).results;
  expect(result.answer).toBe(4);
  expect(result.sources).not.toEqual(wrong.sources);
});

test("another release's results, and ETags that are no MD5s, cost one read each and no upload", async () => {
  const cwd = newFolder(below('other/', tests(20)));
  await push(cwd, 'other');
  await stack.cloud.idle();
  const keys = await stack.outputKeys('results/other/');
  const reads = ({ read }) => read.filter((key) => key.startsWith('results/')).sort();
  const withOtherEtags = (call, body) =>
    call.bucket === stack.output.name ? body.replace(/(?<=<ETag>(&quot;|"))[\da-f]{4}/g, 'kms-') : body;
  const encrypted = await push(cwd, 'other', withOtherEtags);
  expect(reads(encrypted)).toEqual(keys);
  expect(encrypted.written).toEqual([]);

  for (const key of keys) await stack.output.overwrite(key, (await stack.text(key)).replace(/@[\d.]+/, '@0.0.1'));
  const older = await push(cwd, 'other');
  expect(reads(older)).toEqual(keys);
  expect(older.written).toEqual([]);
  expect(older.outcome.results[0].solver).toBe('late-for-work@0.0.1');
});

test('a large test is not solved, even if it is small when gzipped, and its result is read once', async () => {
  const large = FOUR + '\n'.repeat(40_000);
  const cwd = newFolder({ 'large/1.in': large, 'large/2.in.gz': gzipSync(large) });
  await push(cwd, 'large');
  expect((await push(cwd, 'large')).read.sort()).toEqual(['results/large/1.in.json', 'results/large/2.in.gz.json']);
});
