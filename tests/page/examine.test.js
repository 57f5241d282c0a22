/** What the page makes of a file. None of this needs a browser. */
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { examine } from '../../lib/page/editor/examine.ts';
import { tarGz, zip } from '../support/archives.js';
import { asForm } from '../support/forms.js';
import { FOUR } from '../support/texts.js';

const examined = (content) => examine({ content, name: 'download' }, () => true);
const TGZ = await tarGz({ '1.in': FOUR });

test.each([
  ['zip', zip({ '1.in': FOUR })],
  ['gzipped zip', gzipSync(zip({ '1.in': FOUR }))],
  ['tar', gunzipSync(TGZ)],
  ['gzipped tar', TGZ],
])('a %s is called an archive under any name', async (_, content) => {
  expect((await examined(content)).refusal.title).toContain('This is an archive');
});

test('a form is named', async () => {
  expect((await examined(asForm(FOUR))).refusal.detail).toContain('uploaded as a form');
});

test('a test in a JSON string is solved, and its error points at no line of the text that is shown', async () => {
  expect((await examined(JSON.stringify(FOUR))).solved.solution.answer).toBe(4);
  const { refusal } = await examined(JSON.stringify('2 7\n9 1\n'));
  expect(refusal.detail).toContain('Line 2');
  expect(refusal.line).toBeUndefined();
});
