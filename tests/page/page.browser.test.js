import { exec } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { solve } from '../../lib/core/solve.ts';
import { zip } from '../support/archives.js';
import { cli, useFolders } from '../support/commands.js';
import { ELEVEN, FOUR, FULL_SIZE_ANSWERS, THREE, textOfKind } from '../support/texts.js';
import {
  drawnWaits,
  IS_FIREFOX,
  openFile,
  PASSES,
  page,
  requests,
  seconds,
  sees,
  solveText,
  typeInto,
  usePage,
  WAITS,
} from './page.js';

const stack = usePage();
const newFolder = useFolders();
const address = () => page.evaluate(() => location.href);

test('it opens with the first sample solved, having asked for nothing but itself', async () => {
  await sees('dd', '11 s,1,10 s,1 s');
  await sees('#stop-rows td', 'Light 4,7,1 s');
  expect(await drawnWaits('best')).toEqual([PASSES, PASSES, PASSES, WAITS, PASSES]);
  expect(requests).toEqual([`${stack.cloud.apiUrl}/`]);
});

test('the keyboard alone solves a test and tries another start', async () => {
  const tabTo = async (id) => {
    for (let i = 0; i < 30 && (await page.evaluate(() => document.activeElement.id)) !== id; i++) {
      await page.keyboard.press('Tab');
    }
  };
  await tabTo('text');
  await page.keyboard.press('ControlOrMeta+A');
  await page.keyboard.type(THREE.trim());
  await sees('#answer', /^3 s/);
  await tabTo('start-slider');
  await page.keyboard.press('Home');
  await sees('#comparison', 'It takes 4 s, with 1 stop: 1 s longer');
  expect(await drawnWaits('tried')).toEqual([PASSES, WAITS, PASSES, PASSES, PASSES, PASSES]);
  expect(await page.locator('#plot .point').count()).toBe(9);
});

describe('a full-size test', () => {
  const text = textOfKind('covering');

  test('is solved in the browser, and shown through a window that moves', async () => {
    await openFile('big.in', text);
    await sees('#answer', seconds(FULL_SIZE_ANSWERS.covering));
    await typeInto('#light-number', '999999');
    await sees('#diagram text', '199,991,');
    await page.click('#previous-stop');
    await sees('#diagram .best .label', /\d s/);
    for (let i = 0; i < 35; i++) await page.click('#zoom-in');
    await sees('#diagram text', ',0,1,');
    expect(requests).toHaveLength(1);
    expect(await page.locator('#diagram *, #stop-rows tr').count()).toBeLessThan(200);
  });

  test('may be pasted, or dropped already gzipped', async () => {
    await page.evaluate((pasted) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData('text', pasted);
      document.querySelector('#text').dispatchEvent(Object.assign(new Event('paste'), { clipboardData }));
    }, text);
    await sees('#answer', seconds(FULL_SIZE_ANSWERS.covering));
    const dataTransfer = await page.evaluateHandle(
      (base64) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))], '1.in.gz'));
        return transfer;
      },
      gzipSync(textOfKind('tiny-cycle')).toString('base64'),
    );
    await page.dispatchEvent('h1', 'drop', { dataTransfer });
    await sees('#answer', seconds(FULL_SIZE_ANSWERS['tiny-cycle']));
    await sees('#folded', 'whole cycles shorter');
    for (const light of await drawnWaits('best')) expect([PASSES, WAITS]).toContain(light);
  });
});

test('every example is drawn with its waits on red, and fits a phone', async () => {
  await page.setViewportSize({ width: 320, height: 640 });
  for (const example of (await page.locator('option:enabled').allTextContents()).reverse()) {
    await page.selectOption('#example', example);
    await page.locator('#status').waitFor({ state: 'hidden' });
    expect(await page.evaluate(() => document.documentElement.scrollWidth), example).toBeLessThanOrEqual(320);
    expect((await drawnWaits('best')).join(), example).toContain(WAITS);
  }
  expect(await page.locator('#text').evaluate((area) => area.scrollHeight - area.clientHeight)).toBe(0);
  const tops = await page.locator('#moves button').evaluateAll((buttons) => buttons.map(({ offsetTop }) => offsetTop));
  expect(tops.length).toBe(5);
  expect(new Set(tops).size).toBe(1);
});

// Firefox's driver can neither set the colour scheme nor read the clipboard.
test.skipIf(IS_FIREFOX)('it follows the dark scheme', async () => {
  const paper = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  expect(await paper()).toBe('rgb(255, 255, 255)');
  await page.emulateMedia({ colorScheme: 'dark' });
  expect(await paper()).toBe('rgb(20, 23, 28)');
});

test("a file's warnings are listed, and a JSON test is drawn too", async () => {
  await openFile('windows.txt', Buffer.from(`\ufeff${FOUR.replaceAll('\n', '\r\n')}`, 'utf16le'));
  await sees('#warnings li', /UTF-16.*CRLF/);
  expect(await page.inputValue('#text')).toBe(FOUR);
  await solveText('{"t":10,"lights":[{"green":2,"offset":4},{"green":2,"offset":4}],"gaps":[2]}');
  await sees('#answer', '9 s');
  expect(await drawnWaits('best')).toEqual([PASSES, WAITS]);
});

test('an error points at its line, and markup stays text', async () => {
  const markup = '<img/src/onerror=alert(1)>';
  await openFile(`${markup}.in`, `</textarea><script>alert(2)</script>\n2 10\n1 ${markup}\n`.replace('</t', '# </t'));
  await sees('#problem-detail', 'Line 3, column 3: found "<img/src');
  await sees('#problem-line mark', '<img/src');
  const selected = ({ value, selectionStart, selectionEnd }) => value.slice(selectionStart, selectionEnd);
  expect(await page.locator('#text').evaluate(selected)).toBe(markup);
  expect(await page.locator('img, #solution:visible').count()).toBe(0);
});

test('no answer, diagram or link stands beside a test that it does not belong to, even for a moment', async () => {
  const shownOnTyping = (text) =>
    page.evaluate((value) => {
      Object.assign(document.querySelector('#text'), { value }).dispatchEvent(new Event('input'));
      return ['#answer', '#diagram', '#link', '#curl'].filter((id) => document.querySelector(id).checkVisibility());
    }, text);
  for (const [text, selector, wanted] of [
    [FOUR, '#answer', /^4 s/],
    [textOfKind('random', 5000), '#answer', seconds(solve(textOfKind('random', 5000)).answer)],
    ['2 7\n', '#problem', 'not valid'],
    ['', '#status', 'Type or paste'],
    [FOUR, '#curl', "'2 7' '2 1'"],
  ]) {
    expect(await shownOnTyping(text)).toEqual([]);
    await sees(selector, wanted);
  }
  expect(await page.getAttribute('#link', 'href')).toMatch(/#test=2\+7%0A2\+1/);
  // The large test has not been solved yet, and must not come back over this one.
  await openFile('large.in', textOfKind('covering'));
  await solveText(THREE);
  await page.waitForTimeout(500);
  await sees('#answer', /^3 s/);
});

test('an error while typing leaves the caret alone, and the window may be resized', async () => {
  await page.locator('#text').press('ControlOrMeta+End');
  await page.keyboard.type('xy');
  await sees('#problem-line mark', 'xy');
  await page.setViewportSize({ width: 500, height: 600 });
  await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
  expect(await page.inputValue('#text')).toBe(`${ELEVEN}xy`);
});

test('a reload keeps a small test, typed or opened', async () => {
  for (const [give, answer] of [
    [() => solveText(FOUR), /^4 s/],
    [() => openFile('1.in', THREE), /^3 s/],
  ]) {
    await give();
    await sees('#answer', answer);
    await page.reload();
    await sees('#answer', answer);
  }
});

test('an example does not destroy the typed test, and Ctrl+Z brings it back whole', async () => {
  await page.locator('#text').press('ControlOrMeta+A');
  await page.keyboard.type(FOUR);
  await sees('#answer', /^4 s/);
  for (const example of ['Second sample', '50 lights']) await page.selectOption('#example', example);
  for (const text of [THREE, FOUR]) {
    await page.locator('#text').press('ControlOrMeta+Z');
    await expect.poll(() => page.inputValue('#text')).toBe(text);
  }
  await sees('#answer', /^4 s/);
});

test('a test that is too large for the address says so, and Back still returns to it', async () => {
  const large = textOfKind('random', 10_000);
  await openFile('large.in', large);
  await sees('#not-kept', 'too large for the address');
  await solveText(FOUR);
  await page.click('#back');
  await sees('#answer', seconds(solve(large).answer));
  await page.reload();
  await sees('#status', 'was not kept');
});

test('a start that is no whole number, or is past the cycle, is left as typed and explained', async () => {
  for (const [typed, note, start] of [
    ['2.5', 'A start is a whole number', 2],
    ['13', 'a start at 13 is the same as one at 3', 3],
  ]) {
    await typeInto('#start-number', typed);
    await sees('#start-note', note);
    await sees('#tried-name', `start ${start}`);
    expect(await page.inputValue('#start-number')).toBe(typed);
  }
});

test('on a small phone, the answer or the error is in sight beside the test', async () => {
  await page.setViewportSize({ width: 320, height: 568 });
  await sees('#tried-name', 'worst trip');
  for (const [text, brief] of [
    [FOUR, 'Shortest trip: 4 s'],
    ['2 7\n2\n3 3\n1\n', 'Line 2, column 1: this line has 1 number'],
  ]) {
    await solveText(text);
    await sees('#brief', brief);
    const { y, height } = await page.locator('#brief').boundingBox();
    expect(y).toBeGreaterThanOrEqual(0);
    expect(y + height).toBeLessThan(568);
  }
});

test('a file that is not one readable test gets advice that suits the page', async () => {
  await openFile('tests.zip', zip({ '1.in': FOUR }));
  await sees('#problem', /archive[\s\S]*Unpack it[\s\S]*late-for-work grade/);
  await openFile('joined.gz', Buffer.concat([gzipSync(ELEVEN.slice(0, 9)), gzipSync(ELEVEN.slice(9))]));
  await sees('#problem', /could not be unpacked/);
  await openFile('bomb.gz', gzipSync(Buffer.alloc(257 << 20, '#'), { level: 1 }));
  await sees('#problem', /too large[\s\S]*256 MiB/);
});

test.skipIf(IS_FIREFOX)('the answer can be copied as plain digits, and the problem is linked', async () => {
  await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
  await solveText('2 7\n2 1\n3 3\n1000000\n');
  await page.click('#copy-digits');
  await sees('#copy-digits', 'Copied');
  expect(await page.evaluate(() => navigator.clipboard.readText())).toMatch(/^100000\d$/);
  expect(await page.getAttribute('header a', 'href')).toContain('1726/F');
});

describe('saved to a file', () => {
  test('by solve, it opens with no server, with the warnings of its test and with markup as text', async () => {
    const name = '<img src=x onerror=alert(1)>$&.in';
    const cwd = newFolder({ [name]: `# </script><!-- <script>alert(2)</script>\n${FOUR}` });
    expect((await cli(['solve', name, '--diagram', 'new/page.html'], { cwd })).stdout).toBe('4\n');
    const { href } = pathToFileURL(`${cwd}/new/page.html`);
    await page.goto(href);
    await sees('#answer', '4 s');
    await sees('#warnings li', 'title');
    expect(requests.slice(1).filter((url) => url !== href)).toEqual([]);
    expect(await page.locator('#reuse:visible').count()).toBe(0);
  });

  test("by judge, it has the program's answer beside ours until the test is changed", async () => {
    const cwd = newFolder({ '1.in': FOUR });
    await cli(['judge', '--run', 'echo "</script><b>"', '1.in', '--save', '.'], { cwd });
    await page.goto(pathToFileURL(`${cwd}/smallest.html`).href);
    await sees('.lead', /Shortest trip\d s,What echo "<\/script><b>" printed \(wrong answer\)"<\/script><b>"/);
    await solveText(THREE);
    await sees('.lead', /^Shortest trip3 s$/);
    await page.reload();
    await page.click('#back');
    await sees('#program-verdict', 'wrong answer');
  });
});

test('a link brings back the test and the start that was tried', async () => {
  await solveText(THREE);
  await sees('#answer', /^3 s/);
  await typeInto('#start-number', '5');
  await sees('#tried-name', 'start 5');
  const link = await page.locator('#link').evaluate(({ href }) => href);
  expect(await address()).toBe(link);
  await page.goto('about:blank');
  await page.goto(link);
  await sees('#tried-name', 'start 5');
  expect(await page.inputValue('#text')).toEqual(THREE);
  expect(page.url()).toEqual(link);
  await solveText(FOUR);
  await sees('#answer', '4 s');
  expect(await address()).toMatch(/#test=2\+7%0A2\+1%0A3\+3%0A1%0A&start=5$/);
});

test('the curl command works as shown, whatever the text or the name', async () => {
  const name = "-it's $(echo x) `x`;.in";
  const cwd = newFolder({ [name]: textOfKind('random', 5000) });
  const env = { PATH: process.env.PATH };
  const run = async () => JSON.parse((await promisify(exec)(await page.textContent('#curl'), { cwd, env })).stdout);
  await solveText(`# it's $(exit) %s \\n\n${FOUR}`);
  await sees('#answer', '4 s');
  expect(await run()).toMatchObject({ answer: 4, warnings: [{ code: 'title' }] });
  await openFile(name, textOfKind('random', 5000));
  await sees('#curl', /^gzip/);
  await sees('#answer', seconds((await run()).answer));
});
