import { addAll, groupBy } from '../../base/lists.ts';
import { isArchive } from '../../batch/grading/names/kinds.ts';
import { byKey } from '../../batch/grading/names/letter-case.ts';
import { allLeftovers, type Leftovers } from '../../batch/grading/skipped.ts';
import { type Row, rowOf } from '../../batch/report/row.ts';
import { archiveSubject, surroundingsOf } from '../pipeline/archive-subject.ts';
import { Finder } from '../pipeline/finder.ts';
import { type Plan, whyLeftAlone } from '../pipeline/plan.ts';
import { settle } from '../pipeline/settle.ts';
import type { Buckets, Listed } from '../storage/bucket.ts';
import { changesIn, withChanges } from './changes.ts';
import { Convoy } from './convoy.ts';
import { failedRows, isOverdue, PAST_DEADLINE, type PartOutcome, type Run, unreached } from './run.ts';
import type { RunFiles } from './run-files.ts';
import { listOutputs, shardSubject } from './shard-subject.ts';
import { subjectIdOf } from './shards.ts';

const TESTS_AT_ONCE = 8;

interface Shard {
  run: Run;
  files: RunFiles;
  name: string;
  keys: string[];
  /** Set once the shard has failed more than once, since an archive that turned out huge may be the cause. */
  capsArchives: boolean;
}

/** Settles each of a shard's keys as an upload would. A key that fails, or misses the deadline, gets a failed row. */
export async function gradeShard(
  { run, files, name, keys, capsArchives }: Shard,
  buckets: Buckets,
): Promise<PartOutcome> {
  const recent = new Finder(buckets.input, keys);
  // If one of these listings fails, each subject makes its own requests, and a persistent error is reported against it.
  const outputs = await listOutputs(buckets.output, keys).catch(() => undefined);
  const surroundings = await surroundingsOf(buckets, keys.filter(isArchive)).catch(() => undefined);
  const leftovers: Leftovers[] = [];
  const unwritten: Row[] = [];
  const late: string[] = [];

  const convoy = new Convoy(TESTS_AT_ONCE);
  const fresh = convoy.shared(async () => new Finder(buckets.input, keys));
  const record = convoy.shared(async (changes: Row[]) => {
    await files.record(name, changes);
    return { isConcluded: (await files.outcome(name)) !== undefined };
  });

  const beforeWriting = async (plan: Plan, hasWritten: boolean): Promise<void> => {
    const changes = changesIn(plan);
    if (changes.length === 0) return;
    if (run.dryRun) {
      addAll(unwritten, changes);
      return;
    }
    const { isConcluded } = await record(changes);
    // Once the shard has an outcome, the journal may already have been read, so a new change would go unreported. A
    // family that has already written must go on, though: its write may be stale, and nothing else would fix it.
    if (!hasWritten && isConcluded) throw new Error('The shard has been concluded');
  };

  const rows = await convoy.map([...groupBy(keys, subjectIdOf).values()], async (own): Promise<Row[]> => {
    if (isOverdue(run)) {
      addAll(late, own);
      return [];
    }
    try {
      const [key] = own;
      const list = async (isFirst: boolean): Promise<Listed[]> => (isFirst ? recent : await fresh()).find(key);
      const subject = isArchive(key)
        ? await archiveSubject(buckets, key, { list, surroundings, isCapped: capsArchives && keys.length > 1 })
        : await shardSubject(buckets, own, { recent, fresh, outputs });
      const plan = await settle(subject, buckets.output, { cause: 'regrade', dryRun: run.dryRun, beforeWriting });
      leftovers.push({ skippedCount: plan.skippedCount, skippedFiles: plan.skippedFiles });
      const failed = plan.unproved.map(
        (test): Row => ({ input: test.input, verdict: 'failed', message: whyLeftAlone(test) }),
      );
      return [...plan.results.map(rowOf), ...failed];
    } catch (error) {
      const failed = failedRows(own, String(error));
      return failed.length > 0 ? failed : [{ input: own[0], verdict: 'failed', message: String(error) }];
    }
  });
  const changes = run.dryRun ? unwritten : await files.journal(name);
  const left = late.length > 0 ? unreached(late.sort(byKey), PAST_DEADLINE) : undefined;
  const all = [...rows.flat(), ...(left?.rows ?? [])].sort((a, b) => byKey(a.input, b.input));
  return { rows: withChanges(all, changes), ...allLeftovers(leftovers), missing: left?.missing };
}
