/** The test and the tried start, in the fragment of the page's address. Browsers never send that to a server. */

export interface Address {
  /** The test's text. If `test`, `example` and `large` are all absent, the page shows its default test. */
  test?: string;
  /** The name of an example that is too large for the address. */
  example?: string;
  /** Present when the user's test was too large for the address. */
  large?: string;
  start?: string;
}

/** Browsers throttle address changes, so at most MOST_WRITES are made in any WRITES_MS. */
const MOST_WRITES = 80;
const WRITES_MS = 30_000;
const RETRY_MS = 500;

let writes: number[] = [];
let retry: ReturnType<typeof setTimeout> | undefined;

export function readAddress(): Address {
  return Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
}

export function urlOf(address: Address): string {
  const fields = new URLSearchParams(Object.entries(address).filter(([, value]) => value !== undefined));
  return `${location.href.split('#')[0]}${fields.size > 0 ? `#${fields}` : ''}`;
}

/** Changes the address of the current entry in the history. */
export function writeAddress(address: Address): void {
  clearTimeout(retry);
  const url = urlOf(address);
  if (url === location.href) return;
  writes = writes.filter((time) => performance.now() - time < WRITES_MS);
  if (writes.length >= MOST_WRITES) {
    retry = setTimeout(() => history.replaceState(history.state, '', url), RETRY_MS);
    return;
  }
  writes.push(performance.now());
  history.replaceState(history.state, '', url);
}

export function cancelWrite(): void {
  clearTimeout(retry);
}
