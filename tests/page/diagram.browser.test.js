import { expect, test } from 'vitest';
import { suite } from '../../lib/core/suite/suite.ts';
import { textOfKind } from '../support/texts.js';
import { page, sees, solveText, typeInto, usePage } from './page.js';

usePage();

/** The middle of the first element that matches, on the screen. */
async function middleOf(selector) {
  const { x, y, width, height } = await page.locator(selector).first().boundingBox();
  return [x + width / 2, y + height / 2];
}

test.each([1280, 360])(
  'at a width of %i, the best trip never seems to drive through red on a long cycle',
  async (width) => {
    await page.setViewportSize({ width, height: 900 });
    const tests = suite(1).filter(({ name }) => name.includes('long-cycle'));
    let passes = 0;
    for (const { name, text } of tests) {
      await solveText(text());
      const clear = await page.evaluate(() => {
        const reds = [...document.querySelectorAll('.band-red')];
        const isRed = (x, y) => reds.some((band) => band.isPointInFill(new DOMPoint(x, y)));
        const dots = [...document.querySelectorAll('.best .pass')].map(({ cx, cy }) => [
          cx.baseVal.value,
          cy.baseVal.value,
        ]);
        // Beside each dot there is green, on one side at least.
        return dots.map(([x, y]) => [-3, 3].some((aside) => !isRed(x + aside, y)));
      });
      expect(clear, name).not.toContain(false);
      passes += clear.length;
    }
    expect(passes).toBeGreaterThan(tests.length);
  },
);

test('the readout names the light and the second under the pointer, before and after a drag', async () => {
  const [x, y] = await middleOf('#diagram .best circle:not(.pass)');
  await page.mouse.move(x + 5, y);
  const reading = 'Light 4 at time 7: second 9 of its cycle, red for 1 s more.';
  await sees('#readout', reading);
  await page.mouse.down();
  await page.mouse.move(x - 195, y, { steps: 4 });
  await page.mouse.up();
  await expect.poll(async () => Math.round(x - (await middleOf('#diagram .best circle:not(.pass)'))[0])).toBe(200);
  await page.mouse.move(x - 194, y);
  await sees('#readout', reading);
});

test('the arrow keys read the diagram too, and stop at its edges', async () => {
  const press = async (key, times = 1) => {
    for (let i = 0; i < times; i++) await page.keyboard.press(key);
  };
  await page.focus('#copy-digits');
  await press('Tab');
  await press('ArrowLeft', 3);
  await press('ArrowDown');
  await sees('#readout', 'Light 1 at time 0:');
  await press('ArrowUp', 3);
  await press('ArrowRight', 7);
  await sees('#readout', 'Light 4 at time 7: second 9 of its cycle, red for 1 s more.');
  await press('ArrowUp', 5);
  await sees('#readout', 'Light 5 at time 7:');
});

test.each([60, 1])('a window %i pixels wide does not freeze on a long cycle', async (width) => {
  await page.setViewportSize({ width, height: 600 });
  await solveText('2 1000000000\n5 7\n999999999 12\n123456789\n');
  await sees('#answer', '123,456,789 s');
  await page.setViewportSize({ width: 800, height: 600 });
  await expect.poll(() => page.locator('#diagram .band-red').count()).toBe(2);
});

test('a long road can be dragged along, and jumped through from stop to stop', async () => {
  await solveText(textOfKind('random', 100));
  const [x, y] = await middleOf('#diagram');
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x, y + 3 * 42, { steps: 4 });
  await page.mouse.up();
  await expect.poll(() => page.inputValue('#light-number')).toBe('4');
  await typeInto('#light-number', '1');
  const rows = (await page.locator('#stop-rows tr').all()).slice(0, 2);
  expect(rows).toHaveLength(2);
  for (const [i, row] of rows.entries()) {
    const [light, , wait] = await row.locator('td').allTextContents();
    await page.click('#next-stop');
    await sees('#stop-place', new RegExp(`^Stop ${i + 1} of \\d+: ${wait} at ${light.toLowerCase()}$`));
    await sees('#diagram .best .label', wait);
  }
});

test('after a move along the road, no stop is named, and the buttons skip none', async () => {
  await solveText(textOfKind('all-red', 100)); // it stops at every light but the first
  for (const [button, light] of [
    ['#previous-stop', 29],
    ['#next-stop', 30],
  ]) {
    await typeInto('#light-number', '30');
    await sees('#stop-place', /^99 stops$/);
    expect(await page.locator('.chosen').count()).toBe(0);
    await page.click(button);
    await sees('#stop-place', new RegExp(`at light ${light}$`));
    await sees('#stop-rows [aria-current="true"] button', `Light ${light}`);
    expect(await page.locator('.chosen').count()).toBe(1);
  }
});

test("on a long cycle, pointing at a stop's dot reads red", async () => {
  await solveText(textOfKind('all-red', 100));
  await page.locator('#diagram').scrollIntoViewIfNeeded();
  const dots = await page.locator('#diagram .best circle:not(.pass)').all();
  expect(dots.length).toBeGreaterThan(0);
  for (const dot of dots) {
    const { x, y, width, height } = await dot.boundingBox();
    await page.mouse.move(x + 2, y + height / 2);
    await sees('#readout', 'red for 999,999,999 s more');
    await page.mouse.move(x + width - 2, y + height / 2);
    await sees('#readout', 'red for 999,999,999 s more');
  }
});
