import { DEVIATIONS, type Deviation } from '../../core/input/deviations.ts';
import type { Graded } from '../grading/batch.ts';
import { type AnswerWarning, BatchWarnings, type Store } from '../grading/batch-warnings.ts';
import { allLeftovers, LIST_LIMIT, leftovers } from '../grading/skipped.ts';
import type { Counts, Summary } from '../grading/summary.ts';
import type { Change, Row } from './row.ts';

type ChangedTest = { input: string } & Omit<Change, 'kind'>;

/** Part of a run that was not done. */
export type Missing =
  /** A shard: its first and last key, and how many it had. */
  | { reason: string; first: string; last: string; keys: number }
  /** The rest of a listing that stopped: the last key that was listed. */
  | { reason: string; after: string }
  /** A listing that did not say how far it got. */
  | { reason: string };

/** The tests that differ from the contest format in one way. */
export interface FormatWarning {
  code: Deviation;
  count: number;
  tests: string[];
}

interface Findings extends Summary {
  counts: Counts & Record<'changed' | 'repaired' | 'failed' | 'sharedAnswers', number>;
  changed: ChangedTest[];
  repaired: ChangedTest[];
  mismatches: Row[];
  invalid: Row[];
  failures: Row[];
  sharedAnswers: Row[];
  formatWarnings: FormatWarning[];
  answerWarnings: AnswerWarning[];
}

export type Trigger = 'schedule' | 'request';

export interface Report extends Findings {
  format: 1;
  run: string;
  /** Releases before 0.5.0 did not record it. */
  trigger?: Trigger;
  complete: boolean;
  dryRun: boolean;
  prefix: string;
  started: string;
  finished: string;
  missing: Missing[];
}

/** Whether the run's prefix is most likely a mistake. */
export function matchedNothing({ prefix, complete, counts }: Report): boolean {
  return prefix !== '' && complete && counts.tests + counts.changed === 0;
}

/** Counts every row, and keeps the first LIST_LIMIT of each kind that needs a look. */
export class Tally {
  readonly #warnings: BatchWarnings;
  #leftovers = leftovers([]);
  readonly #findings: Omit<Findings, 'skipped' | 'warnings' | 'answerWarnings'> = {
    counts: {
      tests: 0,
      solved: 0,
      match: 0,
      mismatch: 0,
      invalid: 0,
      skipped: 0,
      changed: 0,
      repaired: 0,
      failed: 0,
      sharedAnswers: 0,
    },
    changed: [],
    repaired: [],
    mismatches: [],
    invalid: [],
    failures: [],
    sharedAnswers: [],
    formatWarnings: [],
  };

  constructor(store: Store) {
    this.#warnings = new BatchWarnings(store);
  }

  add(part: { rows: Row[] } & Omit<Graded, 'results'>): void {
    for (const row of part.rows) {
      this.#warnings.add(row.input, row.verdict, row.warnings, part.justAnswered);
      this.#addRow(row);
    }
    if (part.skippedCount > 0) this.#leftovers = allLeftovers([this.#leftovers, part]);
  }

  findings(): Findings {
    const { skippedCount, skippedFiles } = this.#leftovers;
    const warnings = this.#warnings.list(skippedFiles);
    return {
      ...this.#findings,
      counts: { ...this.#findings.counts, skipped: skippedCount },
      skipped: skippedFiles,
      warnings,
      answerWarnings: this.#warnings.aboutAnswers(),
    };
  }

  #addRow({ change, ...row }: Row): void {
    const { counts, mismatches, invalid, failures, sharedAnswers } = this.#findings;
    if (row.verdict !== 'skipped') for (const name of ['tests', row.verdict] as const) counts[name]++;
    if (row.verdict === 'mismatch') keep(mismatches, row);
    if (row.verdict === 'invalid') keep(invalid, row);
    if (row.verdict === 'failed') keep(failures, row);
    if (row.sharesAnswerWith) {
      counts.sharedAnswers++;
      keep(sharedAnswers, row);
    }
    for (const code of row.warnings ?? []) if (code in DEVIATIONS) this.#addFormatWarning(code as Deviation, row.input);
    if (change) {
      counts[change.kind]++;
      keep(this.#findings[change.kind], { input: row.input, before: change.before, after: change.after });
    }
  }

  #addFormatWarning(code: Deviation, test: string): void {
    const { formatWarnings } = this.#findings;
    let warning = formatWarnings.find((each) => each.code === code);
    if (!warning) {
      warning = { code, count: 0, tests: [] };
      formatWarnings.push(warning);
    }
    warning.count++;
    keep(warning.tests, test);
  }
}

export function keep<T>(list: T[], item: T): void {
  if (list.length < LIST_LIMIT) list.push(item);
}
