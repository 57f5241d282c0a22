import { mapLimited } from '../../base/concurrency.ts';
import { isArchive, isBadOnPurpose, mayBeTest } from '../../batch/grading/names/kinds.ts';
import { type Leftovers, leftovers } from '../../batch/grading/skipped.ts';
import type { Row } from '../../batch/report/row.ts';
import type { Missing } from '../../batch/report/tally.ts';
import type { Bucket, Listed } from '../storage/bucket.ts';

export interface Run {
  /** Sorts by start time. */
  run: string;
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

export function isOverdue({ deadline }: Run): boolean {
  return Date.now() >= Date.parse(deadline);
}

/** The outcome of keys that were never tried. */
export function unreached(keys: string[], reason: string): PartOutcome {
  const range = keys.length > 0 && { first: keys[0], last: keys.at(-1), keys: keys.length };
  return { rows: failedRows(keys, reason), ...leftovers([]), missing: { ...range, reason } };
}

/** A row for each of these keys that may have been a test or an archive. */
export function failedRows(keys: string[], message: string): Row[] {
  const tests = keys.filter((key) => isArchive(key) || (mayBeTest(key) && !isBadOnPurpose(key)));
  return tests.map((input) => ({ input, verdict: 'failed', message }));
}

/** The listing is one more part of a run, which sorts after its numbered shards. */
export const LISTING = 'listing';
const OPEN = 'open/';

/**
 * One run's files in the work bucket:
 *
 *   open/<run>                    the Run, until its report is written
 *   runs/<run>/pending/<part>     a shard's keys, until it has an outcome; the run is done when none is left
 *   runs/<run>/outcomes/<part>    written once and never replaced, so each test is counted once
 *   runs/<run>/journal/<part>/…   changes, written before they are made, so a crash cannot lose one
 *   runs/<run>/report/…           what the report read of files that can still be added to, written once
 */
export class Work {
  readonly #bucket: Bucket;
  readonly #run: string;

  constructor(bucket: Bucket, run: string) {
    this.#bucket = bucket;
    this.#run = run;
  }

  static async openRuns(bucket: Bucket): Promise<Work[]> {
    return (await bucket.list(OPEN)).map(({ key }) => new Work(bucket, key.slice(OPEN.length)));
  }

  async open(run: Run): Promise<void> {
    await this.addPending(LISTING, []);
    await this.#bucket.overwrite(OPEN + this.#run, stored(run));
  }

  /** Undefined once the run is closed. */
  describe(): Promise<Run | undefined> {
    return this.#read(OPEN + this.#run);
  }

  close(): Promise<void> {
    return this.#bucket.delete(OPEN + this.#run);
  }

  addPending(part: string, keys: string[]): Promise<void> {
    return this.#bucket.overwrite(this.#key('pending', part), stored({ keys }));
  }

  async pendingKeys(part: string): Promise<string[] | undefined> {
    return (await this.#read<{ keys: string[] }>(this.#key('pending', part)))?.keys;
  }

  /** One request, however many shards there are. */
  async isDone(): Promise<boolean> {
    return (await this.#bucket.page(this.#key('pending', ''), '', 1)).objects.length === 0;
  }

  async parts(folder: 'pending' | 'outcomes'): Promise<string[]> {
    const prefix = this.#key(folder, '');
    return (await this.#bucket.list(prefix)).map(({ key }) => key.slice(prefix.length));
  }

  /** Stores a part's outcome, unless it already has one. */
  async conclude(part: string, outcome: PartOutcome): Promise<void> {
    await this.#bucket.createIfMissing(this.#key('outcomes', part), stored(outcome));
    await this.#bucket.delete(this.#key('pending', part));
  }

  /** Concludes a part as missing, unless it has been concluded. */
  async abandon(part: string, reason: string): Promise<void> {
    const keys = await this.pendingKeys(part);
    if (keys) await this.conclude(part, unreached(keys, reason));
  }

  async outcome(part: string): Promise<PartOutcome | undefined> {
    const outcome = await this.#read<PartOutcome>(this.#key('outcomes', part));
    // A run may have begun under a release that only counted what it skipped.
    return outcome && { ...outcome, skippedFiles: outcome.skippedFiles ?? [] };
  }

  async record(part: string, rows: Row[]): Promise<void> {
    const name = `${new Date().toISOString()}-${crypto.randomUUID()}`;
    await this.#bucket.overwrite(this.#key('journal', `${part}/${name}`), stored({ rows }));
  }

  /** Every row recorded for a part, oldest first. */
  async journal(part: string): Promise<Row[]> {
    const entries = await this.#bucket.list(this.#key('journal', `${part}/`));
    const read = async ({ key }: Listed): Promise<Row[]> => (await this.#read<{ rows: Row[] }>(key))?.rows ?? [];
    return (await mapLimited(entries, 16, read)).flat();
  }

  /** Returns the first value stored under `name`, storing `value` if none is, so that two report writers agree. */
  async agreeOn<T>(name: string, value: T): Promise<T> {
    const key = this.#key('report', name);
    if (await this.#bucket.createIfMissing(key, stored({ value }))) return value;
    return (await this.#read<{ value: T }>(key))?.value as T;
  }

  #key(folder: string, name: string): string {
    return `runs/${this.#run}/${folder}/${name}`;
  }

  async #read<T>(key: string): Promise<T | undefined> {
    const object = await this.#bucket.read(key);
    return object && JSON.parse(object.text);
  }
}

function stored(document: object): string {
  return JSON.stringify({ format: 1, ...document });
}
