import { afterAll, afterEach, beforeAll, beforeEach, expect } from 'vitest';
import { suite } from '../../lib/core/suite/suite.ts';
import { launchChromium, launchFirefox } from '../../scripts/browsers.ts';
import { useStack } from '../support/stack.js';

export const IS_FIREFOX = process.env.TEST_BROWSER === 'firefox';

/** The tab of the test that is running, which opens on the local cloud's page, and every address that it has asked for. */
export let page;
export let requests;

export function usePage() {
  const stack = useStack();
  let browser;
  let faults;
  beforeAll(async () => {
    browser = await (IS_FIREFOX ? launchFirefox() : launchChromium());
  });
  afterAll(() => browser.close());
  beforeEach(async () => {
    page = await browser.newPage();
    faults = [];
    requests = [];
    page.on('pageerror', (error) => faults.push(error));
    page.on('dialog', (dialog) => faults.push(dialog.message()));
    // Breaches of the security policy and malformed drawings show up here.
    page.on('console', (message) => faults.push(message.text()));
    page.on('request', (request) => requests.push(request.url()));
    await page.goto(stack.cloud.apiUrl);
    await sees('#answer', '11 s');
  });
  afterEach(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });

  return stack;
}

export const sees = (selector, text) =>
  expect
    .poll(() => page.locator(`${selector}:visible`).allTextContents().then(String), { timeout: 30_000 })
    .toMatch(text);
export const solveText = (text) =>
  page.fill('#text', text).then(() => page.evaluate(() => new Promise(requestAnimationFrame)));
/** `fill` leaves a number field's old digits in Firefox. */
export async function typeInto(selector, text) {
  await page.locator(selector).press('ControlOrMeta+A');
  await page.keyboard.type(text, { delay: 30 });
}
export const openFile = (name, content) =>
  page.setInputFiles('#file', { name, mimeType: '', buffer: Buffer.from(content) });
export const seconds = (value) => `${value.toLocaleString('en')} s`;

/** Reads the drawing back: for each light, whether a red band lies under a point of a trip's path. */
export const drawnWaits = (kind) =>
  page.evaluate((trip) => {
    const corners = document.querySelector(`#diagram .${trip} .trip`).getAttribute('d').slice(1).split('L');
    const points = corners.map((corner) => corner.split(' ').map(Number));
    return [...document.querySelectorAll('.band-red')].map((band, light) => {
      const [[arrive, y], [leave]] = points.slice(4 * light, 4 * light + 2);
      const isRed = (x) => band.isPointInFill(new DOMPoint(x, y));
      return `${isRed(arrive + 0.5) ? 'red' : 'green'} ${leave > arrive ? 'waits' : 'passes'} ${isRed(leave + 0.5) ? 'red' : 'green'}`;
    });
  }, kind);
export const PASSES = 'green passes green';
export const WAITS = 'red waits green';

/** Opens the generated suite's test of this name, and returns its text. */
export async function openSuiteTest(wanted) {
  const { name, text } = suite(1).find((each) => each.name.includes(wanted));
  await openFile(name, text());
  await page.locator('#diagram').waitFor();
  return text();
}
export const nextFrame = () =>
  page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
/** The labels of the tables that are wider than their room, and so are cut off at the right. */
export const cutTables = () =>
  page
    .locator('.scroll:visible')
    .evaluateAll((boxes) =>
      boxes.filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.ariaLabel ?? box.id),
    );
