import { describe, expect, test } from 'vitest';
import { ELEVEN, textOfKind } from '../support/texts.js';
import { nextFrame, openFile, page, sees, solveText, usePage } from './page.js';

usePage();

describe.each([1280, 360])('at a width of %i', (width) => {
  /** A test of 60 lights, with this word for the 40th of its gaps. */
  function withGap(word, separator) {
    const lines = textOfKind('random', 60).split('\n');
    return lines.with(61, lines[61].split(' ').with(39, word).join(separator)).join('\n');
  }

  const selected = () =>
    page.locator('#text').evaluate((area) => area.value.slice(area.selectionStart, area.selectionEnd));

  /** Clicks on the line of gaps at each edge of the text area, and returns the text between the two carets. */
  async function gapsInSight() {
    const { edges, y } = await page.locator('#text').evaluate((area) => {
      const { left, top } = area.getBoundingClientRect();
      const lineHeight = Number.parseFloat(getComputedStyle(area).lineHeight);
      return { edges: [left + 20, left + area.clientWidth - 20], y: top + 61.7 * lineHeight - area.scrollTop };
    });
    const carets = [];
    for (const x of edges) {
      await page.mouse.click(x, y);
      carets.push(await page.locator('#text').evaluate((area) => area.selectionStart));
    }
    return (await page.inputValue('#text')).slice(carets[0], carets[1]);
  }

  test.each([
    ['spaces', ' '],
    ['tabs', '\t'],
    ['commas', ', '],
  ])('"Go to that line" shows and selects only the bad gap, among gaps with %s', async (_, separator) => {
    await page.setViewportSize({ width, height: 600 });
    await solveText(withGap('12x45', separator));
    await page.click('#go-to-line');
    expect(await selected()).toBe('12x45');
    expect(await gapsInSight()).toContain('12x45');
    await page.click('#go-to-line');
    await page.keyboard.type('7');
    await sees('#answer', /\d s/);
    expect(await page.inputValue('#text')).toBe(withGap('7', separator));
    await page.keyboard.press('ControlOrMeta+Z');
    await sees('#problem-line mark', '12x45');
  });

  test('typing moves neither a scrolled page nor the test, whether that is valid, invalid or blank', async () => {
    await page.setViewportSize({ width, height: 700 });
    await page.locator('#text').press('ControlOrMeta+End');
    await page.evaluate(() => scrollTo(0, 170));
    const place = () =>
      page.locator('#text').evaluate((area) => ({ scrollY, box: area.getBoundingClientRect().toJSON() }));
    const before = await place();
    expect(before.scrollY).toBe(170);
    for (const [keys, selector, shown] of [
      [['Space'], '#warnings', 'extra spaces'],
      [['x'], '#problem-detail', 'found "x"'],
      [['Backspace'], '#answer', '11 s'],
      [['ControlOrMeta+A', 'Delete'], '#status', 'Type or paste'],
    ]) {
      for (const key of keys) await page.keyboard.press(key);
      await sees(selector, shown);
      await nextFrame();
      expect(await place(), keys.join()).toEqual(before);
    }
  });

  test('an error that is typed on a scrolled page is in sight', async () => {
    await page.setViewportSize({ width, height: 700 });
    await page.locator('#text').press('ControlOrMeta+End');
    await page.locator('#text').evaluate((area) => scrollBy(0, area.getBoundingClientRect().top - 10));
    await page.keyboard.type('x');
    const error = width > 360 ? '#problem-detail' : '#brief';
    await sees(error, 'found "x"');
    const { top, bottom } = await page.locator(error).evaluate((words) => words.getBoundingClientRect().toJSON());
    expect(top).toBeGreaterThanOrEqual(0);
    expect(bottom).toBeLessThan(700);
  });
});

test('where numbers are missing, "Go to that line" puts the caret there and selects nothing', async () => {
  await solveText(ELEVEN.replace('1 2 3 4\n', ''));
  await page.click('#go-to-line');
  await page.keyboard.type('1 2 3 4');
  await sees('#answer', '11 s');
});

test('the slip in a file is selected as it opens, though the file has CRLF and a byte-order mark', async () => {
  await openFile('1.in', `\ufeff${ELEVEN.replace('3 6', '3 66').replaceAll('\n', '\r\n')}`);
  await sees('#problem-line mark', '66');
  await page.keyboard.type('6');
  await sees('#answer', '11 s');
  expect(await page.inputValue('#text')).toBe(ELEVEN);
});

test('on a phone, "Go to that line" brings the line into sight', async () => {
  await page.setViewportSize({ width: 320, height: 400 });
  await solveText(textOfKind('random', 60).split('\n').with(40, 'x').join('\n'));
  await page.locator('#go-to-line').evaluate((button) => button.scrollIntoView());
  await page.click('#go-to-line');
  const atLine = await page.locator('#text').evaluate((area) => {
    const { left, top } = area.getBoundingClientRect();
    const y = top + 41 * Number.parseFloat(getComputedStyle(area).lineHeight) - area.scrollTop;
    return document.elementFromPoint(left + 20, y)?.id;
  });
  expect(atLine).toBe('text');
});
