import type { S3Event } from 'aws-lambda';
import { errorOf } from '../../base/thrown.ts';
import { isArchive, mayPair } from '../../batch/grading/names/kinds.ts';
import { summaryOf } from '../../batch/grading/summary.ts';
import type { Telemetry } from '../lambda/telemetry.ts';
import { type Buckets, decodeKey } from '../storage/bucket.ts';
import { archiveSubject } from './archive-subject.ts';
import { familySubject } from './family-subject.ts';
import { resultKey } from './keys.ts';
import type { Output, Written } from './outputs.ts';
import { type Plan, whyLeftAlone } from './plan.ts';
import { settle } from './settle.ts';
import { changedAnswers } from './stored-grades.ts';

/**
 * Grades whatever an S3 event touches. An event only says where to look, so its order and age do not
 * matter. Every record is tried, and then any failure is thrown so that Lambda retries.
 */
export async function handleUploads(event: Partial<S3Event>, buckets: Buckets, telemetry: Telemetry): Promise<void> {
  const failures: unknown[] = [];
  for (const { s3 } of event.Records ?? []) {
    try {
      const key = decodeKey(s3.object.key);
      if (!isArchive(key) && !mayPair(key)) continue;
      const subject = await (isArchive(key) ? archiveSubject(buckets, key) : familySubject(buckets, key));
      const plan = await settle(subject, buckets.output, {
        cause: 'upload',
        afterWriting: (planned, written) => logWrites(planned, written, telemetry),
      });
      const [unproved] = plan.unproved;
      if (unproved) throw new Error(`${unproved.input}: ${whyLeftAlone(unproved)}`);
      telemetry.logger.info('Graded', { key, counts: summaryOf(plan).counts });
    } catch (error) {
      telemetry.logger.error('Could not grade', { key: s3?.object?.key, error: errorOf(error) });
      failures.push(error);
    }
  }
  if (failures.length > 0) throw new AggregateError(failures, `Could not grade: ${(failures[0] as Error).message}`);
}

/** Events can be duplicated, and each file of a pair sends one, so logs and metrics count only what was written. */
function logWrites(plan: Plan, written: Written[], telemetry: Telemetry): void {
  const errors = new Map(plan.results.map(({ input, error }) => [input, error]));
  const outputs = written.map(({ key, body }): Output => [key, body]);
  for (const change of changedAnswers(plan.stored, outputs, plan.results)) {
    telemetry.logger.warn('A stored answer changed', { ...change, error: errors.get(change.input) });
  }
  const keys = new Set(written.map(({ key }) => key));
  const { counts } = summaryOf({ ...plan, results: plan.results.filter(({ input }) => keys.has(resultKey(input))) });
  telemetry.count({ Tests: counts.tests, Mismatches: counts.mismatch, InvalidTests: counts.invalid });
}
