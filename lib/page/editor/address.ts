/** The page's state, in the fragment of its address. Browsers never send that to a server. */
import type { State } from '../state.ts';
import { MOST_SHOWN, shownText, sizeOf } from './submission.ts';

export interface Address {
  /** The test's text. If `test`, `example` and `large` are all absent, the page shows its default test. */
  test?: string;
  /** The name of an unedited example. */
  example?: string;
  /** Present when the user's test was too large for the address. */
  large?: string;
  start?: string;
  /** The first light in the diagram, counted from 1. */
  light?: string;
}

/**
 * Browsers throttle address changes, so only the first MOST_WRITES of a burst, such as a drag, are written at once.
 * The last is written when the burst ends: when the user lets go, or after a pause of PAUSE_MS.
 */
const MOST_WRITES = 5;
const PAUSE_MS = 500;

let writes = 0;
let wanted: Address | undefined;
let pause: ReturnType<typeof setTimeout> | undefined;

export function addressOf(state: State): Address {
  const { start, firstLight } = state;
  return { ...testOf(state), start: start?.toString(), light: firstLight > 0 ? String(firstLight + 1) : undefined };
}

function testOf({ submission, examined }: State): Address {
  const { isHome, isLost, example } = submission;
  if (isHome) return {};
  if (example !== undefined) return { example };
  const test = shownText(submission, examined);
  const isLarge = test === '' && (examined?.bytes ?? sizeOf(submission)) > MOST_SHOWN;
  return isLarge || isLost ? { large: '' } : { test };
}

export function readAddress(): Address {
  return Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
}

export function urlOf(address: Address): string {
  const fields = new URLSearchParams(Object.entries(address).filter(([, value]) => value !== undefined));
  return `${location.href.split('#')[0]}${fields.size > 0 ? `#${fields}` : ''}`;
}

/** Changes the address of the current entry in the history. */
export function writeAddress(address: Address): void {
  wanted = address;
  clearTimeout(pause);
  pause = setTimeout(endBurst, PAUSE_MS);
  writes++;
  if (writes <= MOST_WRITES) flush();
}

export function endBurst(): void {
  writes = 0;
  flush();
}

function flush(): void {
  const url = wanted && urlOf(wanted);
  wanted = undefined;
  if (url && url !== location.href) history.replaceState(history.state, '', url);
}
