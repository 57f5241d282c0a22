import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { useStack } from '../support/stack.js';

/** Events are delivered by hand, so that their order is the test's and an old bucket can be laid out unseen. */
const stack = useStack({ events: false });
/** Lays out the buckets as a release left them, and gives the outputs. */
async function restore(release) {
  const { input, output } = JSON.parse(readFileSync(new URL(`bucket-${release}.json`, import.meta.url), 'utf8'));
  for (const [key, body] of Object.entries(input)) {
    await stack.put(key, body.base64 ? Buffer.from(body.base64, 'base64') : body);
  }
  for (const [key, body] of Object.entries(output)) await stack.output.overwrite(key, body);
  return output;
}

test('after a regrade, a bucket from release 0.2.0 keeps every key and answer, and pairs more', async () => {
  const output = await restore('0.2.0');
  const report = await stack.regrade({ prefix: 'v2/' });

  const answers = Object.entries(output).filter(([key]) => key.startsWith('answers/'));
  expect(answers.length).toBeGreaterThan(15);
  for (const [key, text] of answers) expect(await stack.text(key), key).toBe(text);
  for (const [key, text] of Object.entries(output).filter(([name]) => name.startsWith('results/'))) {
    const { input, answer, answerName } = JSON.parse(text);
    const now = await stack.json(key);
    expect({ input: now.input, answer: now.answer, answerName: now.answerName }).toEqual({ input, answer, answerName });
  }
  expect(Object.fromEntries(report.changed.map(({ input, after }) => [input, after.verdict]))).toEqual({
    'v2/hydro/road.in1': 'mismatch',
    'v2/ioi/grader.in.1': 'match',
    'v2/jutge/a.inp': 'mismatch',
    'v2/kilonova/1-road.in': 'match',
    'v2/pack.zip/1.in': 'mismatch',
  });
  expect(report.repaired.map(({ input }) => input)).toEqual(['v2/1.tst', 'v2/timus/01.tst']);
});

test.each([
  ['0.3.0', 'v3/', (run) => run],
  ['0.4.0', 'v4/', () => 'full'],
  ['0.5.0', 'v5/', () => 'full'],
  ['0.6.0', 'v6/', () => 'full'],
])('a bucket from release %s opens whole, and a regrade finds nothing to mend', async (release, prefix, nameOf) => {
  const output = await restore(release);
  const report = JSON.parse(Object.entries(output).find(([key]) => key.endsWith('/report.json'))[1]);
  const shown = await stack.cli(['regrade', '--show', nameOf(report.run), '--json']);
  expect(JSON.parse(shown.stdout)).toMatchObject(report);
  expect(report.counts.tests).toBeGreaterThan(15);
  expect((await stack.regrade({ prefix })).counts).toEqual({ ...report.counts, changed: 0, repaired: 0 });
});

test('the record of changed answers that release 0.6.0 wrote opens whole', async () => {
  const output = await restore('0.6.0');
  const records = Object.entries(output).filter(([key]) => key.startsWith('changes/'));
  const written = records.toReversed().flatMap(([, text]) => {
    const { at, cause, changes } = JSON.parse(text);
    return changes.map((change) => ({ at, cause, ...change }));
  });
  expect(new Set(written.map(({ cause }) => cause))).toEqual(new Set(['upload', 'regrade']));
  expect((await stack.cliJson('changes', 'v6/', '--days', '10000')).changes).toEqual(written);
});

test('after a regrade, a bucket from release 0.1.0 keeps its valid tests and loses its false results', async () => {
  const output = await restore('0.1.0');
  const report = await stack.regrade({ prefix: 'old/' });

  const before = Object.entries(output).filter(([key]) => key.startsWith('results/'));
  const valid = before.filter(([key, text]) => 'answer' in JSON.parse(text) && !key.includes('/invalid_answer/'));
  expect(valid.length).toBeGreaterThan(20);
  for (const [key, text] of valid) {
    const { verdict, sources, solver, ...kept } = JSON.parse(text);
    expect(await stack.json(key), key).toMatchObject(kept);
    expect(await stack.answer(kept.answerName), key).toBe(output[`answers/${kept.answerName}`]);
  }
  const now = await stack.outputKeys('results/old/');
  expect(before.map(([key]) => key).filter((key) => !now.includes(key))).toEqual(
    [
      'README.txt',
      'cf/ans1.txt',
      'data/invalid_answer/neg.in',
      'data/invalid_input/neg.in',
      'hydro/1.out.txt',
      'pack.zip/README.txt',
      'pack.zip/ans1.txt',
      'yuki/test_out/01.txt',
    ].map((name) => `results/old/${name}.json`),
  );
  expect(report.invalid.map(({ input }) => input)).toEqual(['old/cut.txt', 'old/empty.in']);
  const changes = report.changed.map(({ before, after }) => `${before.verdict} to ${after.verdict}`);
  expect(new Set(changes)).toEqual(new Set(['solved to match', 'solved to mismatch']));
});
