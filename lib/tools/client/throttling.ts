import type { S3ServiceException } from '@aws-sdk/client-s3';
import { type Backoff, pauseAfter } from '../../base/backoff.ts';
import type { User } from './user.ts';

const RETRY_FOR_MS = 300_000;
const AFTER_THROTTLING: Backoff = { firstMs: 250, longestMs: 20_000 };
/** Limits the throttling message, since many requests may be waiting at once. */
const TELL_EVERY_MS = 30_000;

let lastTold = -Infinity;

/** Whether AWS throttled the request. A throttled request has no effect, so it is always safe to retry. */
export function isThrottling({ name, $metadata }: S3ServiceException): boolean {
  return $metadata?.httpStatusCode === 429 || /SlowDown|Throttl|TooManyRequests|RequestLimitExceeded/.test(name);
}

/** Retries a throttled request with backoff, for up to five minutes. `what` names the resource in messages. */
export async function withThrottlingRetries<T>(send: () => Promise<T>, what: string, user: User): Promise<T> {
  const deadline = Date.now() + RETRY_FOR_MS;
  for (let tries = 1; ; tries++) {
    try {
      return await send();
    } catch (error) {
      if (!isThrottling(error as S3ServiceException) || Date.now() > deadline) throw error;
    }
    if (Date.now() - lastTold > TELL_EVERY_MS) {
      lastTold = Date.now();
      user.tell(`AWS is throttling requests to ${what}. Waiting, and trying again.`);
    }
    await pauseAfter(tries, AFTER_THROTTLING);
  }
}
