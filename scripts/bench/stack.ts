import { setTimeout as sleep } from 'node:timers/promises';
import { type Cloud, startCloud } from '../local-cloud/cloud.ts';
import type { LocalFunction } from '../local-cloud/lambda.ts';
import { readWiring } from '../local-cloud/wiring.ts';

export interface BenchCloud extends Cloud {
  /** The actions of the requests that functions have made. */
  calls: string[];
}

/** About what a request to S3 takes from Lambda. */
export const S3_DELAY_MS = 30;

/** Lends out a local cloud whose uploads send no events unless asked to, so that only what is measured runs. */
export async function withStack<T>(
  use: (stack: BenchCloud) => Promise<T>,
  delayMs = 0,
  params = {},
  { sendsEvents = false } = {},
): Promise<T> {
  const wiring = readWiring(params);
  wiring.functions.budget.schedules = [];
  if (!sendsEvents) for (const bucket of wiring.buckets) bucket.notifications = [];
  const calls: string[] = [];
  const cloud = await startCloud({
    wiring,
    audit: (_caller, { action }) => {
      calls.push(action);
      return delayMs > 0 ? sleep(delayMs) : undefined;
    },
  });
  try {
    return await use({ ...cloud, calls });
  } finally {
    await cloud.stop();
  }
}

export function uploadEvent(key: string): object {
  return { Records: [{ s3: { object: { key } } }] };
}

export async function invoke<T>(target: LocalFunction, event: object): Promise<T> {
  const { value, error } = await target.invoke(event);
  if (error) throw new Error(`${target.spec.id} failed: ${error.errorMessage}`);
  return value as T;
}
