/** Something that needs an operator, even though the stack works. */

import { counted } from '../../base/counts.ts';
import { addAll } from '../../base/lists.ts';
import { errorOf } from '../../base/thrown.ts';
import { alertsOf } from '../../batch/report/sections.ts';
import { utc } from '../../batch/report/shell.ts';
import { KEEPS_NO_RECORD, keepsRecord, recentChanges } from './change-records.ts';
import type { Step } from './check.ts';
import type { Stack } from './connect.ts';
import { countMessages, sqsClient } from './drain.ts';
import { DAY_MS, latestRun, newestReports } from './runs.ts';

export interface Attention {
  code:
    | 'failed-work'
    | 'regrade-overdue'
    | 'regrade-findings'
    | 'answers-changed'
    | 'answers-replaced'
    | 'endpoint-closed'
    | 'not-looked-at';
  message: string;
}

const HOUR_MS = 3_600_000;
const RECENT_DAYS = 7;

export async function attentionNeeded(stack: Stack, steps: Step[]): Promise<Attention[]> {
  const looks: Record<string, () => Promise<Attention[]>> = {
    'the queue of failed invocations': () => failedWork(stack, stack.outputs.FailureQueueUrl),
    'the queue of failed regrade jobs': () => failedWork(stack, stack.outputs.DeadJobQueueUrl),
    'the last full regrade': () => lastFullRegrade(stack),
    'the last seven days of regrades': () => changedAnswers(stack),
    'the record of changed answers': () => replacedAnswers(stack),
  };
  // The only step that is ever skipped is that of an endpoint which answers 429.
  const message = 'The endpoint answers 429. Unless it is only busy, apiRate=0 or apiDailyBudget has closed it.';
  const attention: Attention[] = steps.some(({ skipped }) => skipped) ? [{ code: 'endpoint-closed', message }] : [];
  for (const [what, look] of Object.entries(looks)) {
    try {
      addAll(attention, await look());
    } catch (error) {
      attention.push({ code: 'not-looked-at', message: `Could not look at ${what}. ${errorOf(error).message}` });
    }
  }
  return attention;
}

async function failedWork({ settings }: Stack, queueUrl: string): Promise<Attention[]> {
  const count = await countMessages(sqsClient(settings), queueUrl);
  if (count === 0) return [];
  const holds = `The queue ${queueUrl.split('/').at(-1)} holds ${counted(count, 'message')} of work that failed.`;
  return [{ code: 'failed-work', message: `${holds} Mend the cause, and run "replay".` }];
}

async function lastFullRegrade({ output, outputs }: Stack): Promise<Attention[]> {
  // A spoilt report of the last seven days gets an entry of its own.
  const report = await latestRun(output, 'full', () => {});
  if (!report) return [{ code: 'regrade-overdue', message: 'No regrade of the whole bucket is on record.' }];
  const attention: Attention[] = [];
  const last = `The last full regrade finished ${utc(report.finished)}`;
  // A stack with no overdue alarm lacks this output. `hours` is then NaN, and the comparison is false.
  const hours = Number(outputs.RegradeOverdueHours);
  if (Date.now() - Date.parse(report.finished) > hours * HOUR_MS) {
    attention.push({ code: 'regrade-overdue', message: `${last}, over ${counted(hours, 'hour')} ago. Run "regrade".` });
  }
  const alerts = [...(report.complete ? [] : ['it is incomplete']), ...alertsOf(report)];
  if (alerts.length > 0) {
    attention.push({ code: 'regrade-findings', message: `${last}: ${alerts.join('; ')}. Run "regrade --show full".` });
  }
  return attention;
}

async function changedAnswers({ output }: Stack): Promise<Attention[]> {
  const attention: Attention[] = [];
  const spoilt = (message: string): void => {
    attention.push({ code: 'not-looked-at', message });
  };
  for await (const { run, dryRun, counts } of newestReports(output, {
    since: Date.now() - RECENT_DAYS * DAY_MS,
    spoilt,
  })) {
    if (dryRun || counts.changed === 0) continue;
    const changed = `The run ${run} changed the stored answer or verdict of ${counted(counts.changed, 'test')}.`;
    attention.push({
      code: 'answers-changed',
      message: `${changed} Run "regrade --show ${run}", and judge those again.`,
    });
  }
  return attention;
}

async function replacedAnswers(stack: Stack): Promise<Attention[]> {
  const attention: Attention[] = [];
  const notLookedAt = (message: string): void => {
    attention.push({ code: 'not-looked-at', message });
  };
  if (!keepsRecord(stack)) notLookedAt(KEEPS_NO_RECORD);
  const changes = await recentChanges(stack.output, RECENT_DAYS, notLookedAt);
  const tests = new Set(changes.filter(({ cause }) => cause === 'upload').map(({ input }) => input));
  if (tests.size > 0) {
    const changed = `Uploads changed the stored answer of ${counted(tests.size, 'test')} in the last seven days.`;
    attention.push({ code: 'answers-replaced', message: `${changed} Run "changes" to see what to judge again.` });
  }
  return attention;
}
