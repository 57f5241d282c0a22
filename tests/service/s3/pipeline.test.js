import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { tarGz, zip } from '../../support/archives.js';
import { ELEVEN, FOUR, FULL_SIZE_ANSWERS, THREE, textOfKind } from '../../support/texts.js';
import { useServer } from './server.js';

const server = useServer();

test.each(['a b', 'a+b', '100%', '%2F', 'тест/表 😀', `<i>&"'`, 'a?b#c', '=1+1'])('the name %j works', async (name) => {
  await server.upload({ [`odd/${name}.in`]: ELEVEN, [`odd/${name}.out`]: '11' });
  expect(await server.answer(`odd/${name}.ans`)).toBe('11\n');
  expect(await server.result(`odd/${name}.in`)).toMatchObject({ input: `odd/${name}.in`, verdict: 'match' });
});

describe.each([
  ['1.in', '1.out', '1.ans'],
  ['Big.IN.gz', 'BIG.Ans', 'Big.ans'],
  ['01', '01.a', '01.a'],
  ['in/x.txt', 'OUT/x.txt', 'out/x.txt'],
  ['input/input0.txt', 'output/output0.txt', 'output/output0.txt'],
  ['INPUT1.TXT', 'Output1.txt', 'output1.txt'],
  ['I.1', 'O.1', 'O.1'],
  ['typed.txt', 'typed.ans', 'typed.txt.ans'],
])('%s', (name, expected, answer) => {
  test.each(['before', 'after'])(
    `is graded when ${expected} comes %s it, and again when that is replaced`,
    async (order) => {
      const files = [
        [`${order}/${expected}`, '11\r\n'],
        [`${order}/${name}`, name.endsWith('.gz') ? gzipSync(ELEVEN) : ELEVEN],
      ];
      for (const [key, body] of order === 'before' ? files : files.reverse()) await server.upload({ [key]: body });
      expect(await server.answer(`${order}/${answer}`)).toBe('11\n');
      const key = `${order}/${expected}`;
      expect(await server.result(`${order}/${name}`)).toMatchObject({
        verdict: 'match',
        expected: { key, text: '11' },
      });
      await server.upload({ [key]: '11 12\n' });
      expect(await server.result(`${order}/${name}`)).toMatchObject({
        verdict: 'mismatch',
        expected: { problem: expect.stringContaining('not a single integer') },
      });
    },
  );
});

test('an invalid test replaces the result and removes the answer', async () => {
  await server.upload({ 'bad/1.in': ELEVEN });
  await server.upload({ 'bad/1.in': '2 10\n1 0\n1 x\n' });
  expect(await server.answer('bad/1.ans')).toBeUndefined();
  expect(await server.result('bad/1.in')).toMatchObject({
    verdict: 'invalid',
    error: { code: 'unexpected-text', line: 3, column: 3 },
  });
});

test('of two tests with one answer name, the first by name has the answer, and both say so', async () => {
  await server.upload({ 'twin/1.in.gz': gzipSync(THREE), 'twin/1.in': FOUR });
  expect(await server.answer('twin/1.ans')).toBe('4\n');
  expect(await server.result('twin/1.in.gz')).toMatchObject({ answer: 3, sharesAnswerWith: ['twin/1.in'] });
});

test('a name too long for its output key is reported, loose or in an archive', async () => {
  const name = `${'x'.repeat(1012)}.in`;
  await server.upload({ [`long/${name}`]: FOUR, 'long.zip': zip({ [name]: FOUR, '1.in': FOUR }) });
  for (const folder of ['long', 'long.zip']) {
    const [key] = await server.outputKeys(`results/${folder}/x`);
    expect(await server.json(key)).toMatchObject({ input: `${folder}/${name}`, error: { code: 'name-too-long' } });
  }
  expect(await server.outputKeys('answers/long')).toEqual(['answers/long.zip/1.ans']);
});

describe.each([
  ['round.zip', zip],
  ['round.tar.gz', tarGz],
])('%s', (key, pack) => {
  test('is graded as a folder, and its summary counts it', async () => {
    const large = { 'a.in': textOfKind('covering'), 'b.in': textOfKind('random'), 'c.in': textOfKind('short-reds') };
    await server.upload({
      [key]: await pack({ 'tests/01': ELEVEN, 'tests/01.a': '11\n', 'bad.in': '', 'x.cpp': '', ...large }),
    });
    expect(await server.result(key)).toMatchObject({
      format: 1,
      input: key,
      counts: { tests: 5, solved: 3, match: 1, mismatch: 0, invalid: 1, skipped: 1 },
    });
    expect(await server.answer(`${key}/tests/01.a`)).toBe('11\n');
    expect(await server.answer(`${key}/c.ans`)).toBe(`${FULL_SIZE_ANSWERS['short-reds']}\n`);
    expect((await server.result(`${key}/tests/01`)).expected).toEqual({ key: `${key}/tests/01.a`, text: '11' });
  });

  test('when replaced leaves no output of its old entries, but spares a real folder of its name', async () => {
    await server.upload({ [`${key}/loose.in`]: THREE, [key]: await pack({ 'new.in': FOUR }) });
    expect(await server.outputKeys(`answers/${key}/`)).toEqual([`answers/${key}/loose.ans`, `answers/${key}/new.ans`]);
    await server.upload({ [key]: 'not an archive' });
    expect(await server.outputKeys(`results/${key}/`)).toEqual([`results/${key}/loose.in.json`]);
    expect(await server.result(key)).toMatchObject({ verdict: 'invalid', error: { code: 'damaged' } });
  });
});
