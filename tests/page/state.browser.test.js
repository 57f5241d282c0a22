import { describe, expect, test } from 'vitest';
import { zip } from '../support/archives.js';
import { ELEVEN, FOUR, THREE, textOfKind } from '../support/texts.js';
import { nextFrame, openFile, page, sees, solveText, typeInto, usePage } from './page.js';

const stack = usePage();

const holds = (selector, value) => expect.poll(() => page.inputValue(selector), { timeout: 30_000 }).toBe(value);
const goBack = () => page.evaluate(() => history.back());
const goForward = () => page.evaluate(() => history.forward());

/** Moves a slider as a finger does, which leaves the focus where it was. */
const slideByTouch = (selector, value) =>
  page.locator(selector).evaluate((slider, to) => {
    slider.value = to;
    slider.dispatchEvent(new Event('input'));
  }, value);

async function typeTest(text) {
  await typeInto('#text', text);
  await nextFrame();
}

describe('a box that has the focus', () => {
  test('shows the start that Back and Forward return to', async () => {
    await typeInto('#start-number', '5');
    await page.selectOption('#example', 'Second sample');
    await typeInto('#start-number', '1');
    await goBack();
    await sees('#comparison', 'It takes 17 s');
    await holds('#start-number', '5');
    await holds('#start-slider', '5');
    await holds('#example', 'First sample');
    await goForward();
    await sees('#answer', /^3 s/);
    await holds('#start-number', '1');
  });

  test.each(['start', 'light'])('follows its slider, for the %s', async (name) => {
    await page.selectOption('#example', '50 lights');
    await typeInto(`#${name}-number`, '5');
    await slideByTouch(`#${name}-slider`, '2');
    await holds(`#${name}-number`, '2');
  });
});

describe('a reload', () => {
  test('just after a long drag gives the start at which it ended', async () => {
    await page.selectOption('#example', 'A huge cycle');
    await page.locator('#start-slider').scrollIntoViewIfNeeded();
    const { x, y, height } = await page.locator('#start-slider').boundingBox();
    await page.evaluate(() => {
      const replace = history.replaceState.bind(history);
      globalThis.writes = 0;
      history.replaceState = (...args) => replace(...args, globalThis.writes++);
      // No timer fires, so the page cannot pass by catching up later.
      globalThis.setTimeout = () => 0;
    });
    await page.mouse.move(x + 20, y + height / 2);
    await page.mouse.down();
    await page.mouse.move(x + 500, y + height / 2, { steps: 120 });
    await page.mouse.up();
    const start = await page.inputValue('#start-slider');
    expect(Number(start)).toBeGreaterThan(500_000_000);
    // Safari refuses more than this in a short time.
    expect(await page.evaluate(() => globalThis.writes)).toBeLessThan(100);
    await page.reload();
    await holds('#start-number', start);
  });

  test('keeps the name of each example, and the first light', async () => {
    for (const example of ['Second sample', '50 lights', '200,000 lights']) {
      await page.selectOption('#example', example);
      await page.reload();
      await holds('#example', example);
    }
    await page.locator('#diagram').waitFor();
    await typeInto('#light-number', '150000');
    await page.reload();
    await holds('#light-number', '150000');
    await sees('#diagram text', '150,009');
  });

  test('does not call a small file too large', async () => {
    for (const content of ['', Buffer.from([0, 1, 0, 0, 255, 0, 0, 0]), zip({ '1.in': FOUR })]) {
      await openFile('1.in', content);
      await sees('#problem-title', /./);
      expect(await page.locator('#not-kept:visible').count()).toBe(0);
      await page.reload();
      await sees('#status, #problem-title', /Type or paste|not valid/);
    }
  });
});

test('the links of earlier releases open, and a number that makes no sense is passed over', async () => {
  for (const [fragment, answer, start] of [
    ['start=5', '11 s', '5'],
    [`${new URLSearchParams({ test: THREE, start: 4 })}`, '3 s', '4'],
    ['example=200%2C000+lights&start=77', /\d{3},\d{3} s/, '77'],
    ['start=3&light=1e99', '11 s', '3'],
    ['start=x&light=-4', '11 s', '2'],
  ]) {
    await page.goto('about:blank');
    await page.goto(`${stack.cloud.apiUrl}/#${fragment}`);
    await sees('#answer', answer);
    await holds('#start-number', start);
  }
});

describe('Back returns to a typed test, and Forward to the one that replaced it', () => {
  const press = (key) => page.locator('#text').press(key);
  const REPLACEMENTS = {
    'pasted over it': () => press('ControlOrMeta+V'),
    'typed over it': () => page.keyboard.type(ELEVEN),
    'pasted once it was deleted': () => press('Delete').then(() => press('ControlOrMeta+V')),
  };

  test.each(Object.keys(REPLACEMENTS))('when that was %s', async (how) => {
    await press('ControlOrMeta+A');
    await press('ControlOrMeta+C');
    await typeTest(FOUR);
    await press('ControlOrMeta+A');
    await REPLACEMENTS[how]();
    await sees('#answer', '11 s');
    await page.click('#back');
    await holds('#text', FOUR);
    await sees('#answer', /^4 s/);
    await goForward();
    await holds('#text', ELEVEN);
  });
});

test('an edit keeps the start that was tried, even by way of an invalid test, and says if it is past the cycle', async () => {
  await typeTest('2 20\n2 1\n3 3\n1');
  await typeInto('#start-number', '13');
  await page.locator('#text').press('ControlOrMeta+End');
  await page.keyboard.press('Backspace');
  await sees('#problem-title', 'not valid');
  await page.keyboard.type('2');
  await sees('#tried-name', 'start 13');
  await page.locator('#text').evaluate((area) => area.setSelectionRange(2, 3));
  await page.keyboard.type('1');
  await sees('#start-note', 'a start at 13 is the same as one at 3');
  await holds('#start-number', '3');
});

test('the note about a start goes when the box no longer holds it', async () => {
  await solveText(textOfKind('random', 5));
  for (const leave of [() => page.keyboard.press('Tab'), () => slideByTouch('#start-slider', '2')]) {
    await typeInto('#start-number', '2.5');
    await sees('#start-note', 'A start is a whole number');
    await leave();
    await holds('#start-number', '2');
    expect(await page.textContent('#start-note')).toBe('');
  }
});
