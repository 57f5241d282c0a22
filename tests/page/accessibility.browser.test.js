import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import axe from 'axe-core';
import { describe, expect, test } from 'vitest';
import { cli, useFolders } from '../support/commands.js';
import { ELEVEN, THREE } from '../support/texts.js';
import { cutTables, page, sees, solveText, usePage } from './page.js';

const stack = usePage();
const newFolder = useFolders();

const BATCH = {
  [`batch/${'long'.repeat(40)}.in`]: '2 10\n',
  'batch/1.in': ELEVEN,
  'batch/1.ans': '11\n',
  'batch/2.in': THREE,
  'batch/2.ans': '4\n',
  'batch/3.in': '2 10\n1 0\n',
  'batch/5.in': THREE,
  'batch/6.in': THREE,
  'batch/7.in': THREE,
  'batch/4.ans': '5\n',
  'batch/notes.md': 'Notes',
};
const PROGRAMS = { 'class/ann.js': 'console.log(11)', 'class/bob.js': 'throw 1' };

/** Opens the page that a command writes. */
async function openWritten(args) {
  const cwd = newFolder({ ...BATCH, ...PROGRAMS });
  await cli([...args, 'page.html'], { cwd });
  await page.goto(pathToFileURL(join(cwd, 'page.html')).href);
}

const PAGES = {
  'the page': () => sees('#format', 'The first line has'),
  'the page with an error': async () => {
    await solveText('2 10\nx');
    await sees('#problem-detail', '"x"');
  },
  'a saved page': async () => {
    await openWritten(['solve', 'batch/1.in', '--diagram']);
    await sees('#answer', '11 s');
  },
  "grade's report": () => openWritten(['grade', 'batch', '--coverage', '--report']),
  "a class's report": async () => {
    await openWritten(['judge', '--class', 'class', 'batch', '--report']);
    for (const fold of await page.locator('summary').all()) await fold.click();
  },
  "a regrade's report": async () => {
    await stack.upload(BATCH);
    await openWritten(['regrade', '--local', '--endpoint-url', stack.cloud.awsUrl, '--report']);
  },
};

/** The headings and column titles in which a word runs over two lines. */
const brokenWords = () =>
  page.evaluate(() =>
    [...document.querySelectorAll('h1, h2, h3, thead th, dt')].flatMap(({ firstChild: text }) =>
      [...(text?.data ?? '').matchAll(/[a-z]+/gi)].flatMap(({ 0: word, index }) => {
        const range = new Range();
        range.setStart(text, index);
        range.setEnd(text, index + word.length);
        return range.getClientRects().length > 1 ? [word] : [];
      }),
    ),
  );

describe.each(Object.keys(PAGES))('%s', (name) => {
  test('passes axe and keeps its words whole, on a desk in the light and on a phone in the dark', async () => {
    await PAGES[name]();
    await page.evaluate(axe.source);
    for (const [colorScheme, width] of Object.entries({ light: 1280, dark: 360 })) {
      await page.emulateMedia({ colorScheme });
      await page.setViewportSize({ width, height: 800 });
      await page.evaluate(() => new Promise(requestAnimationFrame));
      const { violations, passes } = await page.evaluate(() => globalThis.axe.run({ preload: false }));
      const faults = violations.map(({ id, nodes }) => `${id}: ${nodes.map(({ target }) => target).join(' ')}`);
      expect(faults, colorScheme).toEqual([]);
      expect(passes.map(({ id }) => id)).toContain('color-contrast');
      expect(await cutTables()).toEqual([]);
      expect(await brokenWords()).toEqual([]);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
    }
  });
});

test.each(["grade's report", "a regrade's report"])(
  '%s names every test that lacks an expected answer, and says what its counts mean',
  async (name) => {
    await PAGES[name]();
    await page.click('a[href="#missing-answers"]');
    await sees('#missing-answers + p + .scroll td', /^5\.in,6\.in,7\.in$/);
    await sees('dl > div', /match1our answer is the expected one,solved3has no expected answer/);
    await sees('#mismatches + p', 'grade --update');
  },
);

test('a report on programs says what their verdicts mean, and on a phone what each cell is', async () => {
  await openWritten(['grade', 'batch', '--run', 'echo 11', '--report']);
  await sees('dl > div', /AC1accepted,WA4wrong answer/);
  await PAGES["a class's report"]();
  await sees('main > p', /AC: accepted\. WA: wrong answer\..* RE: runtime error\./);
  await page.setViewportSize({ width: 320, height: 640 });
  const titles = await page
    .locator('.programs tbody tr:first-child td')
    .evaluateAll((cells) => cells.map((cell) => getComputedStyle(cell, '::before').content));
  expect(titles.join()).toMatch(/Score.*Verdict.*Reason.*Passed.*Time.*Memory/);
  expect(await cutTables()).toEqual([]);
});
