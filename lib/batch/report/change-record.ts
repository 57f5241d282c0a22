import type { Grade } from './row.ts';

/** An answer file that was replaced or removed. */
export interface ChangedAnswer {
  input: string;
  before: Grade;
  after: Grade;
}

/** What `changes/<time>-<id>.json` holds: the answer files of one test or archive that were about to be changed. */
export interface ChangeRecord {
  format: 1;
  /** In UTC, as in "2026-12-25T09:30:00.000Z". */
  at: string;
  cause: 'upload' | 'regrade';
  changes: ChangedAnswer[];
}
