import { setTimeout as sleep } from 'node:timers/promises';

/** Exponential backoff: the pause doubles from `firstMs` up to `longestMs`. */
export interface Backoff {
  firstMs: number;
  longestMs: number;
}

/**
 * Backs off after try number `tries`, for at most `leftMs`. Jitter keeps two writers that collided from retrying
 * together.
 */
export function pauseAfter(tries: number, { firstMs, longestMs }: Backoff, leftMs = Infinity): Promise<void> {
  const pause = Math.min(firstMs * 2 ** (tries - 1), longestMs) * (0.5 + Math.random());
  return sleep(Math.min(pause, leftMs));
}
