import { excerpt } from '../../base/quoting.ts';
import type { Trigger } from '../../batch/report/tally.ts';
import { MAX_KEY_BYTES } from '../pipeline/keys.ts';

export interface RegradeRequest {
  prefix: string;
  dryRun: boolean;
}

/** Thrown for an invalid payload. Unknown fields are errors, since a misspelled `dryRun` would start a real run. */
class RequestError extends Error {
  override readonly name = 'RequestError';

  constructor(fault: string) {
    super(`${fault}. Send { "prefix": "round-1/", "dryRun": true }; both are optional.`);
  }
}

export function readRequest(payload: unknown): (RegradeRequest & { trigger: Trigger }) | 'close-overdue' {
  const members = payload ?? {};
  if (typeof members !== 'object' || Array.isArray(members)) throw new RequestError('The payload is not an object');
  const { prefix = '', dryRun = false, closeOverdue, ...others } = members as Record<string, unknown>;
  if (closeOverdue === true) return 'close-overdue';
  const trigger = others.source === 'aws.events' ? 'schedule' : 'request';
  const [unknown] = trigger === 'schedule' ? [] : Object.keys(others);
  if (unknown !== undefined) throw new RequestError(`${excerpt(unknown)} is not a setting`);
  if (typeof prefix !== 'string' || Buffer.byteLength(prefix) > MAX_KEY_BYTES) {
    throw new RequestError('prefix must be the start of a key');
  }
  if (typeof dryRun !== 'boolean') throw new RequestError('dryRun must be true or false');
  return { prefix, dryRun, trigger };
}
