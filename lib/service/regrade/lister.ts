import { mapLimited } from '../../base/concurrency.ts';
import { grouped } from '../../base/counts.ts';
import { errorOf } from '../../base/thrown.ts';
import { isArchive, kindOf } from '../../batch/grading/names/kinds.ts';
import { leftovers } from '../../batch/grading/skipped.ts';
import { keep } from '../../batch/report/tally.ts';
import { isOfCheck } from '../pipeline/check-folder.ts';
import { timeInKey } from '../pipeline/keys.ts';
import { commonPrefix } from '../pipeline/listing.ts';
import type { Bucket, Listed, Page } from '../storage/bucket.ts';
import { pagesUnderAnySpelling } from '../storage/prefixes.ts';
import { JOBS_PER_SEND, type JobQueue, reportJob, type UnsentError } from './jobs.ts';
import { reportKey } from './report-keys.ts';
import { isOverdue, type PartOutcome, type Run } from './run.ts';
import { LISTING, RunFiles } from './run-files.ts';
import { shardName, shardsOf } from './shards.ts';

export interface Lister {
  input: Bucket;
  workBucket: Bucket;
  jobs: JobQueue;
  deadlineMinutes: number;
}

/** One worker invocation must be able to gather this many outcomes into a report. */
const MAX_SHARDS = 50_000;
/** How much of the listing is sharded at once. A family that spans two such stretches is downloaded twice. */
const MOST_HELD_KEYS = 100_000;
const MOST_HELD_ARCHIVES = 1000;
/** Time kept back for sending the last shards. */
const RESERVE_MS = 60_000;

/**
 * Starts a run: lists the bucket a page at a time and sends it in shards. It does so in one
 * invocation, because Lambda ends a chain of re-queued ones, and records where it stopped if it must.
 */
export async function startRun(
  lister: Lister,
  request: Pick<Run, 'prefix' | 'dryRun' | 'trigger'>,
  msLeft: () => number,
): Promise<{ run: string; report: string }> {
  const now = new Date();
  const run: Run = {
    name: `${timeInKey(now)}-${crypto.randomUUID().slice(0, 6)}`,
    ...request,
    started: now.toISOString(),
    deadline: new Date(now.getTime() + lister.deadlineMinutes * 60_000).toISOString(),
  };
  const files = new RunFiles(lister.workBucket, run.name);
  await files.open(run);
  await files.conclude(LISTING, await sendShards(lister, files, run, msLeft));
  if (await files.isDone()) await lister.jobs.send([reportJob(run)]);
  return { run: run.name, report: reportKey(run.name) };
}

/** Asks for the report of each run that is past its deadline, or that is done and was never reported. */
export async function closeOverdueRuns({ workBucket, jobs }: Lister): Promise<{ closing: string[] }> {
  const closing: string[] = [];
  for (const files of await RunFiles.openRuns(workBucket)) {
    const run = await files.describe();
    if (!run || !(isOverdue(run) || (await files.isDone()))) continue;
    await jobs.send([reportJob(run)]);
    closing.push(run.name);
  }
  return { closing };
}

async function sendShards(
  { input, jobs }: Lister,
  files: RunFiles,
  run: Run,
  msLeft: () => number,
): Promise<PartOutcome> {
  const outcome: PartOutcome = { rows: [], ...leftovers([]) };
  const held: Listed[] = [];
  let heldArchives = 0;
  let sent = 0;
  let after = '';

  /** Returns false, sending nothing, if the deadline has ended the listing: the report might miss these shards. */
  const sendHeld = async (): Promise<boolean> => {
    const shards = shardsOf(held.splice(0)).map((keys) => ({ keys, shard: shardName(sent++, keys) }));
    heldArchives = 0;
    await mapLimited(shards, 16, ({ shard, keys }) => files.addPending(shard, keys));
    if (shards.length > 0 && (await files.outcome(LISTING))) return false;
    while (shards.length > 0) {
      const batch = shards.splice(0, JOBS_PER_SEND);
      await jobs
        .send(batch.map(({ shard, keys }) => ({ ...reportJob(run), shard, prefix: commonPrefix(keys) })))
        .catch(async ({ jobs: unsent, message }: UnsentError) => {
          for (const job of unsent)
            if ('shard' in job) await files.abandon(job.shard, `The shard could not be queued: ${message}`);
        });
    }
    return true;
  };

  const pages = pagesUnderAnySpelling(input, run.prefix);
  for (let more = true; more; ) {
    try {
      if (sent >= MAX_SHARDS) throw new Error(`one run takes ${grouped(MAX_SHARDS)} shards`);
      if (after && msLeft() < RESERVE_MS) throw new Error('it ran out of time');
      const page: Page = (await pages.next()).value;
      for (const object of page.objects) {
        // A check that is under way changes its files on purpose.
        const isOtherCheck = isOfCheck(object.key) && !isOfCheck(run.prefix);
        if (kindOf(object.key) !== 'ignored' && !isOtherCheck) held.push(object);
        else if (!object.key.endsWith('/')) {
          outcome.skippedCount++;
          keep(outcome.skippedFiles, { name: object.key, reason: 'ignored' });
        }
        if (isArchive(object.key)) heldArchives++;
        after = object.key;
      }
      more = page.more;
    } catch (error) {
      outcome.missing = {
        after,
        reason: `The listing stopped: ${errorOf(error).message}. Regrade the rest by prefix.`,
      };
      more = false;
    }
    const mustSend = !more || held.length >= MOST_HELD_KEYS || heldArchives >= MOST_HELD_ARCHIVES;
    if (mustSend && !(await sendHeld())) break;
  }
  return outcome;
}
