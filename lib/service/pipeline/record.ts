import type { ChangeRecord } from '../../batch/report/change-record.ts';
import type { Bucket } from '../storage/bucket.ts';
import { CHANGES, timeInKey } from './keys.ts';
import { asJson } from './outputs.ts';
import type { Plan } from './plan.ts';
import { changedAnswers } from './stored-grades.ts';

/**
 * Writes one record of the answer files that a plan replaces or deletes, if there are any. Call it before those writes, so
 * that a crash cannot lose a change.
 */
export async function recordChanges(output: Bucket, plan: Plan, cause: ChangeRecord['cause']): Promise<void> {
  const changes = changedAnswers(plan.stored, plan.stages.flat(), plan.results);
  if (changes.length === 0) return;
  const now = new Date();
  const record: ChangeRecord = { format: 1, at: now.toISOString(), cause, changes };
  await output.overwrite(`${CHANGES}${timeInKey(now)}-${crypto.randomUUID()}.json`, asJson(record));
}
