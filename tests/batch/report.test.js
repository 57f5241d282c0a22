import { expect, test } from 'vitest';
import { leftovers } from '../../lib/batch/grading/skipped.ts';
import { CSV_HEADER, csvLines } from '../../lib/batch/report/csv.ts';
import { reportPage } from '../../lib/batch/report/html.ts';
import { rowOf } from '../../lib/batch/report/row.ts';
import { Tally } from '../../lib/batch/report/tally.ts';
import { DEVIATIONS } from '../../lib/core/input/deviations.ts';
import { readCsv } from '../support/stack.js';

function pageOf(rows, skipped = []) {
  const tally = new Tally();
  tally.add({ rows, ...leftovers(skipped) });
  const finished = '2026-01-01T00:00:00Z';
  return reportPage({ run: 'r', prefix: '', complete: true, finished, missing: [], ...tally.findings() });
}

test('a name that a spreadsheet would compute or convert stays text, and an answer stays a number', () => {
  const names = ['=1+1.in', '+1.in', '-1.in', '@a.in', ' =1.in', '\t=1.in', '01', '1/2', '1e5'];
  const rows = [...names, 'a,"b"\n;c.in'].map((input) => ({ input, verdict: 'solved', answer: 11 }));
  const cells = readCsv(CSV_HEADER + csvLines(rows));
  expect(cells.map(({ input }) => input).sort()).toEqual([...names.map((name) => `'${name}`), 'a,"b"\n;c.in'].sort());
  expect(cells[0].answer).toBe('11');
});

test('the page leads with whether anything needs attention, and markup in a name stays text', () => {
  expect(pageOf([{ input: '1.in', verdict: 'match' }])).toContain('<h1>Nothing needs attention</h1>');
  const page = pageOf([{ input: '<b>/<img src=x>.in', verdict: 'invalid', message: '<script>' }]);
  expect(page).toContain('<h1>Needs attention</h1>');
  expect(page).toContain('&#60;img src=x&#62;.in');
  expect(page).not.toMatch(/<(b|img|script)\b/);
});

test('the page has each warning about the format, and names the answer file to correct', () => {
  const warned = { input: '1.in', verdict: 'match', warnings: ['spacing', 'title'] };
  const page = pageOf([warned]);
  expect(page).toContain('<h1>Some tests are not in the contest format</h1>');
  for (const code of warned.warnings) expect(page).toContain(DEVIATIONS[code]);
  const mismatch = { input: 'in/1.txt', verdict: 'mismatch', answer: 4, expected: { key: 'out/1.txt', text: '5' } };
  expect(pageOf([warned, rowOf(mismatch)])).toMatch(/<h1>Needs attention[\s\S]*<td>out\/1.txt<[\s\S]*Warning spacing/);
});

test('the page and the CSV list tests in natural order', () => {
  const rows = ['10.in', '1.in', '2.in'].map((input) => ({ input, verdict: 'invalid' }));
  expect(pageOf(rows).match(/\d+\.in/g)).toEqual(['1.in', '2.in', '10.in']);
  expect(csvLines(rows).match(/\d+\.in/g)).toEqual(['1.in', '2.in', '10.in']);
});

test('the page names suspicious files with what to do, however many dull ones there are', () => {
  const dull = Array.from({ length: 1200 }, (_, i) => ({ name: `${i}.md`, reason: 'not-a-test' }));
  const page = pageOf([{ input: '1.in', verdict: 'match' }], [...dull, { name: 'z.7z', reason: 'unopened-archive' }]);
  expect(page).toMatch(/<h1>Some files were not graded<\/h1>[\s\S]*Unpack it[\s\S]*z\.7z/);
});

test('lists are capped, and counts are not', () => {
  const page = pageOf(Array.from({ length: 1200 }, (_, i) => ({ input: `${i}.in`, verdict: 'invalid' })));
  expect(page).toContain('1,200 invalid tests');
  expect(page.match(/<td>\d+\.in/g)).toHaveLength(1000);
});

test('the page lists the tests of each warning about expected answers, and none from a batch that has no answers', () => {
  const solved = ['a.zip/1.in', 'b.zip/1.in', 'b.zip/2.in'].map((input) => ({ input, verdict: 'solved' }));
  const withText = ['b.zip/3.in', 'b.zip/4.in'].map((input) => ({
    input,
    verdict: 'match',
    warnings: ['text-in-answer'],
  }));
  const page = pageOf([...solved, ...withText]);
  expect(page).toContain('<h1>Check the expected answers</h1>');
  expect(page).not.toContain('a.zip');
  expect(page.match(/(?<=<h2 id=")[\w-]+|(?<=<td>)\d\.in/g).join()).toBe(
    'missing-answers,1.in,2.in,text-in-answer,3.in,4.in',
  );
});
