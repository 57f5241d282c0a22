import { setTimeout as sleep } from 'node:timers/promises';

/** Counts tries and not seconds, so that a busy machine gets longer. On an idle one, they take about a minute. */
const MOST_TRIES = 2400;

/** Gives the first truthy value that `look` returns. */
export async function until(look) {
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    const value = await look();
    if (value) return value;
    await sleep(25);
  }
  throw new Error(`This never came true: ${look}`);
}
