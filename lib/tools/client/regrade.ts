import { type Backoff, pauseAfter } from '../../base/backoff.ts';
import type { Report } from '../../batch/report/tally.ts';
import { LATEST } from '../../service/regrade/report-keys.ts';
import type { RegradeRequest } from '../../service/regrade/request.ts';
import { RunFiles } from '../../service/regrade/run-files.ts';
import { testsInShards } from '../../service/regrade/shards.ts';
import { Bucket } from '../../service/storage/bucket.ts';
import type { Stack } from './connect.ts';
import { invoke } from './invoke.ts';
import { readReport } from './runs.ts';
import { StackError } from './stack-error.ts';

interface Watching {
  /** Seconds without a finished shard, after which to stop waiting. */
  timeout: number;
  started?(run: string): void;
  progressed?(done: number, tests: number): void;
  /** Called with the reason when progress cannot be shown. */
  progressUnavailable?(reason: string): void;
}

const BETWEEN_POLLS: Backoff = { firstMs: 50, longestMs: 3000 };

/** Starts a run and waits for its report. */
export async function regrade(stack: Stack, request: RegradeRequest, watching: Watching): Promise<Report> {
  const { settings, outputs, output } = stack;
  // Check read access first, so that no run starts whose report we could not read.
  await output.read(LATEST);
  const { run, report } = await invoke<{ run: string; report: string }>(settings, outputs.RegradeFunctionName, request);
  watching.started?.(run);
  let files = outputs.WorkBucketName ? new RunFiles(new Bucket(output.client, outputs.WorkBucketName), run) : undefined;
  let total: number | undefined;
  let left = Infinity;
  let lastProgress = Date.now();

  for (let polls = 1; ; polls++) {
    const written = await readReport(output, run);
    if (written) return written;
    const pending = await files?.parts('pending').catch((error: Error) => {
      if (!(error instanceof StackError && error.kind === 'denied')) throw error;
      watching.progressUnavailable?.(error.message);
      files = undefined;
    });
    if (files && pending && pending.length < left) {
      total ??= testsInShards(new Set([...pending, ...(await files.parts('outcomes'))]));
      left = pending.length;
      lastProgress = Date.now();
      watching.progressed?.(total - testsInShards(pending), total);
    }
    if (Date.now() - lastProgress > watching.timeout * 1000) {
      const where = `its report will be s3://${output.name}/${report}`;
      throw new Error(`Stopped waiting after ${watching.timeout} s without progress; the run goes on, and ${where}.`);
    }
    await pauseAfter(polls, BETWEEN_POLLS);
  }
}
