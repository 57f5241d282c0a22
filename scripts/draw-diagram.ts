/** npm run draw: draws docs/diagram.png again, from the page with the first sample. Needs Chromium. */
import { join } from 'node:path';
import { save } from '../lib/tools/disk/save.ts';
import { launchChromium } from './browsers.ts';
import { ROOT } from './bundle.ts';
import { startCloud } from './local-cloud/cloud.ts';

/** A second after the best start, and far worse. */
const OTHER_START = '2';

const browser = await launchChromium();
const cloud = await startCloud();
try {
  const page = await browser.newPage({
    viewport: { width: 1280, height: 1000 },
    colorScheme: 'light',
    bypassCSP: true,
  });
  await page.goto(cloud.apiUrl);
  await page.fill('#start-number', OTHER_START);
  await page.addStyleTag({ content: '#readout, #folded { display: none } #figure { padding: 8px; margin: 0 -8px }' });
  save(join(ROOT, 'docs/diagram.png'), await page.locator('#figure').screenshot());
} finally {
  await cloud.stop();
  await browser.close();
}
