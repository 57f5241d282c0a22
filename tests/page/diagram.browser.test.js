import { beforeEach, describe, expect, test } from 'vitest';
import { suite } from '../../lib/core/suite/suite.ts';
import { textOfKind } from '../support/texts.js';
import { cutTables, nextFrame, openSuiteTest, page, sees, solveText, typeInto, usePage } from './page.js';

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

test('a click or a tap on the diagram reads it, though it takes the focus from a box', async () => {
  await typeInto('#start-number', '5');
  await page.locator('#diagram').scrollIntoViewIfNeeded();
  await page.mouse.click(...(await middleOf('#diagram .best circle:not(.pass)')));
  await sees('#readout', 'Light 4 at time 7');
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
    expect(await page.locator('#chosen').count()).toBe(0);
    await page.click(button);
    await sees('#stop-place', new RegExp(`at light ${light}$`));
    await sees('#stop-rows [aria-current="true"] button', `Light ${light}`);
    expect(await page.locator('#chosen').count()).toBe(1);
  }
});

test.each([
  ['#later', '#previous-stop'],
  ['#later', '#next-stop'],
  ['#earlier', '#next-stop'],
])('after %s has moved the only stop out of the diagram, %s returns to it', async (away, back) => {
  await page.click('#next-stop');
  await page.click('#zoom-in');
  for (let i = 0; i < 3; i++) await page.click(away);
  await sees('#stop-place', /^1 stop$/);
  expect(await page.getAttribute(back, 'aria-disabled')).toBe('false');
  await page.click(back);
  await sees('#stop-place', 'Stop 1 of 1: 1 s at light 4');
  expect(await page.locator('#jumps [aria-disabled="true"]').count()).toBe(2);
});

test.each([1280, 360])(
  'in a short window %i wide, a stop that the keyboard chooses is on the screen',
  async (width) => {
    const height = 300;
    await page.setViewportSize({ width, height });
    await solveText(textOfKind('all-red', 12)); // it stops at every light but the first
    const row = (light) => `#stop-rows tr:nth-child(${light - 1}) button`;
    for (const [button, light] of [
      [row(2), 2],
      [row(11), 11],
      ['#next-stop', 12],
      ['#previous-stop', 11],
    ]) {
      await page.press(button, 'Enter');
      await sees('#stop-place', new RegExp(`at light ${light}$`));
      // The label with the length of the wait is just above the ring.
      const { top, bottom } = await page.locator('#chosen').evaluate((ring) => ring.getBoundingClientRect().toJSON());
      expect(top, button).toBeGreaterThanOrEqual(12);
      expect(bottom, button).toBeLessThanOrEqual(height);
    }
  },
);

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

/** Points at each pixel of each light, and returns what is drawn there beside what the readout says. Dots are left out. */
const readEveryPixel = () =>
  page.evaluate(() => {
    const svg = document.querySelector('#diagram');
    const box = svg.getBoundingClientRect();
    const dots = [...svg.querySelectorAll('circle')].map(({ cx, cy }) => [cx.baseVal.value, cy.baseVal.value]);
    return [...svg.querySelectorAll('.band-red')].flatMap((band) => {
      const bounds = band.getBBox();
      const y = bounds.y + bounds.height / 2;
      const pixels = [];
      for (let x = Math.ceil(bounds.x) + 1; x < bounds.x + bounds.width - 1; x++) {
        const [before, after] = [-0.5, 0.5].map((aside) => band.isPointInFill(new DOMPoint(x + aside, y)));
        if (before !== after || dots.some(([dotX, dotY]) => Math.hypot(dotX - x, dotY - y) < 7)) continue;
        svg.dispatchEvent(new PointerEvent('pointermove', { clientX: box.left + x, clientY: box.top + y }));
        pixels.push({ drawn: before ? 'red' : 'green', reading: document.querySelector('#readout').textContent });
      }
      return pixels;
    });
  });

test.each([
  ['full-size-short-reds', 'red'],
  ['full-size-all-red', 'green'],
])(
  'in %s, each pixel reads as the colour that is drawn, and a widened %s gives its true times',
  async (name, short) => {
    const lines = (await openSuiteTest(name)).split('\n').map((line) => line.split(' ', 2).map(Number));
    const t = lines[0][1];
    await typeInto('#light-number', '150000');
    await nextFrame();
    const pixels = await readEveryPixel();
    expect(pixels.filter(({ drawn, reading }) => !reading.includes(`${drawn} for`)).slice(0, 3)).toEqual([]);
    const widened = new Set(pixels.filter(({ drawn }) => drawn === short).map(({ reading }) => reading));
    expect(widened.size).toBeGreaterThan(10);
    for (const reading of widened) {
      const [light, length, from, until] = reading.replaceAll(',', '').match(/\d+/g).map(Number);
      const [green, offset] = lines[light];
      expect((from + offset) % t, reading).toBe(short === 'red' ? green : 0);
      expect(length, reading).toBe(short === 'red' ? t - green : green);
      expect(until, reading).toBe(from + length);
    }
  },
);

describe.each([1280, 900, 360, 320])('at a width of %i', (width) => {
  beforeEach(() => page.setViewportSize({ width, height: 800 }));

  /** Where on the page the controls are. */
  async function placesOf(selector) {
    await nextFrame();
    return page.locator(selector).evaluateAll((all) => all.map((each) => `${each.id} ${each.offsetTop}`));
  }

  /** The last lights have the longest readouts. */
  const slideToEnd = () =>
    page.locator('#light-slider').evaluate((slider) => {
      Object.assign(slider, { value: slider.max }).dispatchEvent(new Event('input'));
    });

  test('no control moves as the diagram is read or moved, or as a start is tried', async () => {
    const controls = '#solution :is(input, fieldset button):visible';
    for (const example of ['200,000 lights', 'First sample']) {
      await page.selectOption('#example', example);
      await page.locator('#diagram').waitFor();
      const places = await placesOf(controls);
      expect(places.length).toBeGreaterThan(8);
      const check = async (step) => expect(await placesOf(controls), `${example}: ${step}`).toEqual(places);
      for (const button of [...Array(6).fill('#next-stop'), '#zoom-out', '#zoom-out', '#fit']) {
        await page.dispatchEvent(button, 'click');
        await check(button);
      }
      await slideToEnd();
      await page.hover('#diagram');
      await check('the readout');
      for (const start of ['1', '2', '999999999', '-1', (await page.textContent('#start')).replaceAll(',', '')]) {
        await page.locator('#start-number').evaluate((box, value) => {
          Object.assign(box, { value }).dispatchEvent(new Event('input'));
        }, start);
        await check(`start ${start}`);
      }
    }
  });

  test('no two labels of the axis overlap, and the table of stops is whole', async () => {
    await openSuiteTest('full-size-random');
    for (let stop = 1; stop <= 8; stop++) {
      await page.dispatchEvent('#next-stop', 'click');
      await sees('#stop-place', `Stop ${stop} of`);
      const boxes = await page
        .locator('#diagram > text[text-anchor="middle"]')
        .evaluateAll((labels) => labels.map((label) => label.getBoundingClientRect().toJSON()));
      expect(boxes.length).toBeGreaterThan(0);
      for (let i = 1; i < boxes.length; i++) expect(boxes[i].left, `stop ${stop}`).toBeGreaterThan(boxes[i - 1].right);
    }
    await typeInto('#light-number', '199000');
    await sees('#stop-rows button', 'Light 199,0');
    expect(await cutTables()).toEqual([]);
  });
});
