import { expect, test } from 'vitest';
import { familyOf } from '../../lib/batch/grading/names/family.ts';
import { seeded } from '../../lib/core/suite/random.ts';
import { ownersAmong } from '../../lib/service/pipeline/ownership.ts';
import { possibleOwnersOf } from '../../lib/tools/client/orphans.ts';
import { zip } from '../support/archives.js';
import { drawPair } from '../support/layouts.js';
import { s3Event, useStack } from '../support/stack.js';
import { FOUR } from '../support/texts.js';

const stack = useStack({ events: false });

test.each([
  ['answers/r/1.ans', ['r/1.in'], 'r/1.in'],
  ['results/r/1.in.json', ['r/1.in'], 'r/1.in'],
  ['answers/r/out/a.txt', ['r/in/a.txt'], 'r/in/a.txt'],
  ['answers/r/1.ans', ['r/1.dat', 'r/1.in'], 'r/1.in'],
  ['answers/r/1.ans', ['r/1.ans', 'r/10.in', 'R/1.in'], undefined],
  ['results/r/1.ans.json', ['r/1.ans', 'r/1.in'], undefined],
  ['archives/r.zip.json', ['r.zip'], 'r.zip'],
  ['results/r.zip.json', ['r.zip'], 'r.zip'],
  ['answers/r.zip/any/name', ['r.zip'], 'r.zip'],
  ['answers/r.zip/1.ans', ['r.zip', 'r.zip/1.dat'], 'r.zip/1.dat'],
  ['answers/r.zip/x.zip/1.ans', ['r.zip', 'r.zip/x.zip'], 'r.zip/x.zip'],
  ['archives/r.zip/x.zip.json', ['r.zip'], undefined],
  ['results/r.zip.json', ['r.zip/1.in'], undefined],
  ['answers/r.zip2/1.ans', ['r.zip'], undefined],
])('%s, among %j, belongs to %s', (key, inputs, owner) => {
  expect(ownersAmong(inputs)(key)).toBe(owner);
  expect(ownersAmong(inputs.toReversed())(key)).toBe(owner);
});

/** Loose tests and archives, in folders that have archives' names too, and with names that get a key cut off. */
function drawInputs(random, top) {
  const pick = (items) => items[random(items.length)];
  const entries = () => ['1.in', 'x.zip/1.in', '../up.in', drawPair(random, 7)[0]].filter(() => random(3) > 0);
  const inputs = new Map();
  while (inputs.size < 6) {
    const folder = top + pick(['', '', 'r.zip/', 'r.zip/x.zip/', 'a\\..\\', '../', `${'long/'.repeat(177)}`]);
    const name = pick(['1.in', '1.dat', 'r.zip', 'x.zip', 'r.7z', `${'n'.repeat(120)}.in`, drawPair(random, 8)[0]]);
    const body = name.endsWith('.zip') ? zip(entries().map((entry) => ({ name: entry, data: FOUR }))) : FOUR;
    if (Buffer.byteLength(folder + name) <= 1024) inputs.set(folder + name, body);
  }
  return inputs;
}

test.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12])(
  'with seed %i, what an upload writes belongs to its file, and is an orphan once the files are gone',
  async (seed) => {
    const inputs = drawInputs(seeded(seed), `${seed}/`);
    for (const [key, body] of inputs) await stack.put(key, body);
    const ownerOf = ownersAmong([...inputs.keys()]);

    const outputs = new Set();
    for (const input of inputs.keys()) {
      const written = [];
      stack.intercept = (call) => void (call.method === 'PUT' && written.push(call.key));
      expect((await stack.cloud.functions.upload.invoke(s3Event(input))).error).toBeUndefined();
      // An upload grades its whole family, and archives whose results' keys are cut off alike cannot be told apart.
      const isCutOff = (name) => name.includes('\\..\\');
      const isAlike = (owner) => familyOf(owner) === familyOf(input) || (isCutOff(owner) && isCutOff(input));
      const mayOwn = (owner) => owner !== undefined && isAlike(owner);
      expect(
        written.filter((key) => !mayOwn(ownerOf(key))),
        input,
      ).toEqual([]);
      for (const key of written) outputs.add(key);
    }
    expect(outputs.size).toBeGreaterThanOrEqual(inputs.size);

    // The few inputs that a command lists for one output are enough to find its owner.
    for (const key of outputs) {
      expect(ownersAmong(await possibleOwnersOf(stack.input, [key]))(key), key).toBeDefined();
    }
    for (const key of inputs.keys()) await stack.input.delete(key);
    const ownerNow = ownersAmong(await possibleOwnersOf(stack.input, [...outputs]));
    expect([...outputs].filter(ownerNow)).toEqual([]);
  },
);
