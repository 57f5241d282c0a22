import { pauseAfter } from '../../base/backoff.ts';
import type { ChangeRecord } from '../../batch/report/change-record.ts';
import { AFTER_CONFLICT, type Bucket, type Listed, MOST_TRIES, MovedError } from '../storage/bucket.ts';
import { isOfCheck } from './check-folder.ts';
import { CreatedOutputs } from './created.ts';
import { type Written, writeOutputs } from './outputs.ts';
import { ownersAmong } from './ownership.ts';
import type { Plan } from './plan.ts';
import { recordChanges } from './record.ts';

/** A family of loose files, or an archive, as one listing of the input bucket showed it. */
export interface Subject {
  key: string;
  /** The objects that its outputs depend on. */
  sources: Listed[];
  /** Reads and grades those, and reads the stored outputs. It is called at most once. */
  plan(): Promise<Plan>;
  /** For an archive, lists the files of a real folder with its name, which can own outputs below that name. */
  listNeighbours?(): Promise<string[]>;
  /** Makes a fresh listing, which starts after this call. Only the first listing may come from a cache. */
  listAgain(): Promise<Subject>;
}

interface SettleOptions {
  /** For the record of changed answers. */
  cause: ChangeRecord['cause'];
  /** Do everything but write. */
  dryRun?: boolean;
  /** Called each time that something stored is about to be replaced, added or removed. */
  beforeWriting?(plan: Plan, hasWritten: boolean): Promise<void>;
  /** Called with the writes that succeeded, even if others failed. */
  afterWriting?(plan: Plan, written: Written[]): void;
}

/**
 * Makes a subject's outputs describe its current sources, writing only what differs, without a lock.
 * docs/architecture.md has the whole argument.
 *
 * - It returns only after a listing of the sources that came after its last write. So if it wrote something
 *   stale it corrects it, and any later change to a source triggers a later invocation.
 * - It replaces only outputs that it read before the sources were last confirmed, so it never overwrites
 *   what a newer upload wrote. Where no output exists yet, nothing can be overwritten, so that check is skipped.
 * - It records each answer file before it replaces or deletes it.
 * - If a source has gone, it takes back the outputs that it created for that source, and no others.
 */
export async function settle(
  first: Subject,
  output: Bucket,
  { cause, dryRun, beforeWriting, afterWriting }: SettleOptions,
): Promise<Plan> {
  let subject = first;
  const moved = async (): Promise<boolean> => {
    const before = subject.sources;
    subject = await subject.listAgain();
    return JSON.stringify(subject.sources) !== JSON.stringify(before);
  };

  const created = new CreatedOutputs(output);
  const tookBack = async (): Promise<boolean> => {
    if (created.isEmpty) return false;
    const neighbours = (await subject.listNeighbours?.()) ?? [];
    return created.takeBackOrphans(ownersAmong([...subject.sources.map(({ key }) => key), ...neighbours]));
  };

  let hasWritten = false;
  for (let pass = 1; pass <= MOST_TRIES; pass++) {
    // Taking back is a write like any other, so a listing has to follow it.
    while (await tookBack()) await moved();
    try {
      const plan = await subject.plan();
      const { stored } = plan;
      const stages = plan.stages.map((stage) => stage.filter(([key, body]) => stored.get(key)?.text !== body));
      if (stages.flat().length === 0) return plan;
      const isNew = !dryRun && ![...stored.values()].some(Boolean);
      const movedSinceReading = isNew ? false : await moved();
      if (movedSinceReading) continue;
      await beforeWriting?.(plan, hasWritten);
      if (dryRun) return plan;
      // A check changes its own answers on purpose.
      if (!isOfCheck(subject.key)) await recordChanges(output, plan, cause);
      hasWritten = true;
      const written: Written[] = [];
      try {
        for (const stage of stages) await writeOutputs(output, stage, stored, written);
      } finally {
        created.note(written, stored);
        afterWriting?.(plan, written);
      }
      const movedSinceWriting = await moved();
      if (!movedSinceWriting) return plan;
    } catch (error) {
      if (!(error instanceof MovedError)) throw error;
      await pauseAfter(pass, AFTER_CONFLICT);
      await moved();
    }
  }
  throw new Error(`${subject.key} kept changing while it was being graded`);
}
