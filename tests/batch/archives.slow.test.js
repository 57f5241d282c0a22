import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { tarGz, zip } from '../support/archives.js';
import { FOUR } from '../support/texts.js';
import { grade } from './grade-in-memory.js';

describe.each([
  ['a.zip', zip],
  ['a.tar.gz', tarGz],
  ['A.TGZ', tarGz],
  ['a.tar', async (files) => gunzipSync(await tarGz(files))],
])('%s', (name, pack) => {
  test('is refused past 10,000 tests, and graded up to there', async () => {
    const files = (count) => Object.fromEntries(Array.from({ length: count }, (_, i) => [`${i}.in`, FOUR]));
    expect(await grade(name, pack(files(10_001)))).toEqual({ '': 'invalid too-large' });
    if (name === 'a.zip') expect(Object.keys(await grade(name, pack(files(10_000))))).toHaveLength(10_000);
  });
});
