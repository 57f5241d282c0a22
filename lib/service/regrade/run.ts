import { isArchive, isBadOnPurpose, mayBeTest } from '../../batch/grading/names/kinds.ts';
import { type Leftovers, leftovers } from '../../batch/grading/skipped.ts';
import type { Row } from '../../batch/report/row.ts';
import type { Missing, Trigger } from '../../batch/report/tally.ts';

export interface Run {
  /** Sorts by start time. */
  name: string;
  trigger?: Trigger;
  prefix: string;
  dryRun: boolean;
  started: string;
  /** When the report is written even if the run has not finished. */
  deadline: string;
}

/** What became of a shard, or of the listing. */
export interface PartOutcome extends Leftovers {
  rows: Row[];
  missing?: Missing;
}

export const PAST_DEADLINE = "It had not finished by the run's deadline.";

/** Whether it is a real run of the whole bucket. */
export function isFull({ prefix, dryRun }: Pick<Run, 'prefix' | 'dryRun'>): boolean {
  return prefix === '' && !dryRun;
}

export function isOverdue({ deadline }: Run): boolean {
  return Date.now() >= Date.parse(deadline);
}

/** The outcome of keys that were never tried. */
export function unreached(keys: string[], reason: string): PartOutcome {
  const missing =
    keys.length > 0 ? { first: keys[0], last: keys[keys.length - 1], keys: keys.length, reason } : { reason };
  return { rows: failedRows(keys, reason), ...leftovers([]), missing };
}

/** A row for each of these keys that may have been a test or an archive. */
export function failedRows(keys: string[], message: string): Row[] {
  const tests = keys.filter((key) => isArchive(key) || (mayBeTest(key) && !isBadOnPurpose(key)));
  return tests.map((input) => ({ input, verdict: 'failed', message }));
}
