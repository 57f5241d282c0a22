import { mapLimited } from '../../base/concurrency.ts';
import type { Skipped } from '../../batch/grading/skipped.ts';
import type { Row } from '../../batch/report/row.ts';
import type { Bucket, Listed } from '../storage/bucket.ts';
import { type PartOutcome, type Run, unreached } from './run.ts';

/** The listing is one more part of a run, which sorts after its numbered shards. */
export const LISTING = 'listing';
const OPEN = 'open/';

type StoredOutcome = Pick<PartOutcome, 'rows' | 'missing'> & { skipped: number; skippedFiles?: Skipped[] };

/**
 * One run's files in the work bucket:
 *
 *   open/<run>                    the Run, until its report is written
 *   runs/<run>/pending/<part>     a shard's keys, until it has an outcome; the run is done when none is left
 *   runs/<run>/outcomes/<part>    written once and never replaced, so each test is counted once
 *   runs/<run>/journal/<part>/…   changes, written before they are made, so a crash cannot lose one
 *   runs/<run>/report/…           what the report read of files that can still be added to, written once
 */
export class RunFiles {
  readonly #bucket: Bucket;
  readonly #runName: string;

  constructor(bucket: Bucket, runName: string) {
    this.#bucket = bucket;
    this.#runName = runName;
  }

  static async openRuns(bucket: Bucket): Promise<RunFiles[]> {
    return (await bucket.list(OPEN)).map(({ key }) => new RunFiles(bucket, key.slice(OPEN.length)));
  }

  async open({ name, ...settings }: Run): Promise<void> {
    await this.addPending(LISTING, []);
    await this.#bucket.overwrite(OPEN + this.#runName, stored({ run: name, ...settings }));
  }

  /** Undefined once the run is closed. */
  async describe(): Promise<Run | undefined> {
    const settings = await this.#read<Omit<Run, 'name'>>(OPEN + this.#runName);
    return settings && { ...settings, name: this.#runName };
  }

  close(): Promise<void> {
    return this.#bucket.delete(OPEN + this.#runName);
  }

  async addPending(part: string, keys: string[]): Promise<void> {
    await this.#bucket.overwrite(this.#key('pending', part), stored({ keys }));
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
  async conclude(part: string, { skippedCount, ...outcome }: PartOutcome): Promise<void> {
    await this.#bucket.createIfMissing(this.#key('outcomes', part), stored({ ...outcome, skipped: skippedCount }));
    await this.#bucket.delete(this.#key('pending', part));
  }

  /** Concludes a part as missing, unless it has been concluded. */
  async abandon(part: string, reason: string): Promise<void> {
    const keys = await this.pendingKeys(part);
    if (keys) await this.conclude(part, unreached(keys, reason));
  }

  async outcome(part: string): Promise<PartOutcome | undefined> {
    const outcome = await this.#read<StoredOutcome>(this.#key('outcomes', part));
    if (!outcome) return undefined;
    // A run may have begun under a release that only counted what it skipped.
    const { skipped, skippedFiles = [], rows, missing } = outcome;
    return { rows, missing, skippedCount: skipped, skippedFiles };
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
    return `runs/${this.#runName}/${folder}/${name}`;
  }

  async #read<T>(key: string): Promise<T | undefined> {
    const object = await this.#bucket.read(key);
    return object && JSON.parse(object.text);
  }
}

function stored(fields: object): string {
  return JSON.stringify({ format: 1, ...fields });
}
