import type { Saved } from '../../batch/report/saved-page.ts';
import { asset } from './assets.ts';
import type { Content } from './save.ts';

const SAVED_TEST_PLACE = '<script type="application/json" id="saved">';

/** The web page with a test inside, so that it opens from disk. */
export function testPage(name: string, test: Content, program?: Saved['program']): string {
  const saved: Saved = { format: 1, name, test: Buffer.from(test).toString('base64'), program };
  // No "<" is left in the JSON, so nothing in it can end its element.
  const json = JSON.stringify(saved).replaceAll('<', '\\u003c');
  return asset('page.html').replace(SAVED_TEST_PLACE, () => SAVED_TEST_PLACE + json);
}
