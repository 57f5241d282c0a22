import { basename, resolve } from 'node:path';
import { together } from '../../../base/concurrency.ts';
import { counted } from '../../../base/counts.ts';
import { unlessThrown } from '../../../base/thrown.ts';
import { isArchive } from '../../../batch/grading/names/kinds.ts';
import { LIST_LIMIT } from '../../../batch/grading/skipped.ts';
import type { ChangedAnswer } from '../../../batch/report/change-record.ts';
import { inNaturalOrder } from '../../../batch/report/row.ts';
import type { Buckets } from '../../../service/storage/bucket.ts';
import { answersChangedSince, outputsBeforePush } from '../../client/changed-answers.ts';
import { refuseUnwatched, type Stack } from '../../client/connect.ts';
import { mirrorOf } from '../../client/deletions.ts';
import { answersWithoutTests } from '../../client/download.ts';
import { listedOnce } from '../../client/listed-once.ts';
import { orphansUnder } from '../../client/orphans.ts';
import { collect, deleteKeys, type Pushed, send } from '../../client/push.ts';
import { type PushPlan, planPush } from '../../client/push-plan.ts';
import { select } from '../../client/selection.ts';
import type { Target } from '../../client/settings.ts';
import { relativePath } from '../../client/typed-path.ts';
import { type DiskBatch, readBatch } from '../../disk/batch.ts';
import { nameOf } from '../../disk/files.ts';
import { printChanged, printList } from '../output/changes.ts';
import { EXIT_OK, onInterrupt, print, printError, runAllSteps } from '../output/exit.ts';
import { stopProgress, withProgress } from '../output/progress.ts';
import { saveReport } from '../output/save-report.ts';
import { exitCodeFor, showResults } from '../output/table.ts';
import { downloadAnswers, refuseUnusedEnding } from './download.ts';
import { openStack } from './open.ts';
import { printOrphans } from './orphan-list.ts';
import {
  capped,
  describeDryRun,
  printChangedAnswers,
  printEarlierAnswers,
  printUploadCount,
  sectionsFor,
  warnOfOtherRound,
} from './push-messages.ts';

interface PushOptions extends Target {
  out?: string;
  json?: boolean;
  report?: string;
  prefix?: string;
  delete?: boolean;
  dryRun?: boolean;
  strict?: boolean;
  ext?: string;
  timeout: number;
}

/** A push that has been planned. */
interface Push {
  batch: DiskBatch;
  stack: Stack;
  /** The buckets, for looking at them before anything is uploaded. */
  before: Buckets;
  plan: PushPlan;
}

const PUSH_AGAIN = 'Interrupted. Push again to finish the job: what the bucket already has is not sent twice.';

export async function pushCommand(path: string, options: PushOptions): Promise<number> {
  refuseUnusedEnding(options);
  const push = await prepare(path, options);
  if (options.dryRun) return showDryRun(push.plan, options);

  const oldOutputs = await outputsBeforePush(push.before, push.plan.uploads.flat().map(nameOf));
  const etags = await changeBucket(push);
  warnOfOtherRound(push.plan, options.prefix !== undefined);

  const pushed = await waitForResults(push, etags, options.timeout);
  const answers = inNaturalOrder(answersChangedSince(oldOutputs, pushed.results));
  const { report, out, ext } = options;
  await runAllSteps(
    () => showOutcome(push.plan, pushed, answers, options.json),
    () => showAnswersLeft(push, pushed),
    () =>
      report &&
      saveReport(report, pushed, { name: basename(resolve(path)), sections: sectionsFor(answers, pushed.earlier) }),
    () => out && saveToOut(push, pushed, out, ext),
  );
  return exitCodeFor(pushed, options.strict);
}

/** Reads the disk, connects, and compares the two. */
async function prepare(path: string, options: PushOptions): Promise<Push> {
  const batch = readBatch(path);
  const onDisk = await select(batch, options.prefix && relativePath(options.prefix));
  const { prefix } = onDisk;
  const deletes = options.delete ?? false;
  const mirror = deletes ? mirrorOf(batch, prefix) : unlessThrown(() => mirrorOf(batch, prefix));

  const stack = await openStack(options, 'buckets');
  // A folder is compared with all that is under its prefix. A single file may have very many neighbours, and is not.
  const before = mirror ? listedOnce(stack, prefix) : stack;
  // The listing checks that results can be read, before anything is uploaded.
  await together(stack.output.page('', '', 1), refuseUnwatched(stack));
  const plan = await withProgress({ label: 'Comparing', logged: true }, () =>
    planPush(before, onDisk, { mirror, deletes }),
  );
  return { batch, stack, before, plan };
}

async function showDryRun(plan: PushPlan, { json, prefix }: PushOptions): Promise<number> {
  const fields = { format: 1, dryRun: true, changes: capped(plan.changes) };
  await print(json ? `${JSON.stringify(fields)}\n` : describeDryRun(plan.changes));
  warnOfOtherRound(plan, prefix !== undefined);
  return EXIT_OK;
}

/**
 * Uploads, then deletes, and lists what it replaced and deleted. If cut short, it lists every key that may have changed,
 * since a request in flight may succeed.
 */
async function changeBucket({ stack, plan }: Push): Promise<Map<string, string>> {
  const { replaced, deleted } = plan.changes;
  let deleting: string[] = [];
  const listPossibleChanges = (): void => {
    printChanged('May have replaced', replaced, ' in the bucket');
    printChanged('May have deleted', deleting, ' from the bucket');
  };
  const forget = onInterrupt(() => {
    stopProgress();
    listPossibleChanges();
    printError(PUSH_AGAIN);
  });
  try {
    const total = plan.uploads.flat().reduce((sum, { size }) => sum + size, 0);
    const etags = await withProgress({ label: 'Uploading', total, unit: 'bytes', logged: true }, ({ advance }) =>
      send(stack.input, plan, advance),
    );
    deleting = deleted;
    await deleteKeys(stack.input, deleting);
    printChanged('Replaced', replaced, ' in the bucket');
    printChanged('Deleted', deleted, ` from "${plan.selection.prefix}"`);
    return etags;
  } catch (error) {
    listPossibleChanges();
    throw error;
  } finally {
    forget();
  }
}

function waitForResults({ stack, plan }: Push, etags: Map<string, string>, timeout: number): Promise<Pushed> {
  const forget = onInterrupt(() => {
    stopProgress();
    printError(PUSH_AGAIN);
  });
  const total = plan.selection.subjects.length;
  return withProgress({ label: 'Grading', total, logged: true }, ({ advance }) =>
    collect(stack, plan, etags, { timeout, advance }),
  ).finally(forget);
}

async function showOutcome(plan: PushPlan, pushed: Pushed, answers: ChangedAnswer[], json?: boolean): Promise<void> {
  const changes = { ...capped(plan.changes), answers: answers.slice(0, LIST_LIMIT) };
  await showResults(pushed, { json, more: { changes, notOnDisk: plan.notOnDisk.slice(0, LIST_LIMIT) } });
  printChangedAnswers(answers);
  printEarlierAnswers(pushed.earlier);
  printUploadCount(plan);
}

/** `--delete` deletes tests, and not their outputs. */
async function showAnswersLeft({ stack, plan }: Push, { results }: Pushed): Promise<void> {
  if (plan.changes.deleted.length === 0) return;
  printOrphans(await orphansUnder(stack, plan.selection.prefix, results), stack.output.name);
}

async function saveToOut(
  { batch, stack, plan }: Push,
  { results }: Pushed,
  to: string,
  ending?: string,
): Promise<void> {
  const { prefix, subjects } = plan.selection;
  const destination = { to, prefix, batch: [...batch.files, ...batch.relatives], ending };
  await downloadAnswers(stack.output, results, destination);
  const archive = batch.isFolder ? undefined : subjects.map(nameOf).find(isArchive);
  const left = batch.isFolder || archive ? answersWithoutTests(results, destination, archive) : [];
  printList(`"${to}" also has ${counted(left.length, 'answer')} with no test in this batch:`, left);
}
