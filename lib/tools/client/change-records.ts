/** Reads the service's record of the answers that it replaced or removed. */
import { mapLimited } from '../../base/concurrency.ts';
import { fieldsOf } from '../../base/json.ts';
import type { ChangedAnswer, ChangeRecord } from '../../batch/report/change-record.ts';
import { CHANGES, timeInKey } from '../../service/pipeline/keys.ts';
import { LARGEST_DOCUMENT, REQUESTS_AT_ONCE } from '../../service/pipeline/outputs.ts';
import type { Bucket } from '../../service/storage/bucket.ts';
import type { Stack } from './connect.ts';
import { DAY_MS } from './runs.ts';
import { isChangeRecord } from './shapes.ts';

export type RecordedChange = Pick<ChangeRecord, 'at' | 'cause'> & ChangedAnswer;

export const KEEPS_NO_RECORD =
  'This stack keeps no record of changed answers, because it runs a release before 0.6.0. Deploy this release to start one.';

/** Undefined if the stack was not looked up, because both buckets were named. */
export function keepsRecord({ outputs }: Stack): boolean | undefined {
  return outputs.InputBucketName ? outputs.ChangesPrefix !== undefined : undefined;
}

/** The changes of the last days, newest first. `spoilt` is called with a sentence about each record that is passed over. */
export async function recentChanges(
  output: Bucket,
  days: number,
  spoilt: (message: string) => void,
): Promise<RecordedChange[]> {
  const since = new Date(Date.now() - days * DAY_MS);
  const keys = (await output.list(CHANGES, CHANGES + timeInKey(since))).map(({ key }) => key).reverse();
  const lists = await mapLimited(keys, REQUESTS_AT_ONCE, async (key) => {
    const stored = await output.read(key, LARGEST_DOCUMENT);
    if (!stored) return [];
    const record = fieldsOf(stored.text);
    if (isChangeRecord(record)) return changesIn(record);
    spoilt(`${key} in ${output.name} is not as the service wrote it. It was passed over.`);
    return [];
  });
  return withoutRepeats(lists.flat());
}

function changesIn({ at, cause, changes }: ChangeRecord): RecordedChange[] {
  return changes.map(({ input, before, after }) => ({ at, cause, input, before, after }));
}

/**
 * A change is recorded again when its invocation is retried, or when two run at once. Of the same change twice in a row
 * for one test, this keeps the newer.
 */
function withoutRepeats(newestFirst: RecordedChange[]): RecordedChange[] {
  const next = new Map<string, RecordedChange>();
  return newestFirst.filter((change) => {
    const newer = next.get(change.input);
    next.set(change.input, change);
    return newer?.before.answer !== change.before.answer || newer.after.answer !== change.after.answer;
  });
}
