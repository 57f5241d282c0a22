/** Parses stored outputs, which anyone may have written, and compares them with new ones. */

import { fieldsOf } from '../../base/json.ts';
import { ownsAnswer, type Result } from '../../batch/grading/result.ts';
import type { Grade } from '../../batch/report/row.ts';
import { ANSWERS, answerKey, RESULTS, resultKey } from './keys.ts';
import type { Output, StoredOutputs } from './outputs.ts';

/** An answer file that was replaced or removed. */
export interface ChangedAnswer {
  input: string;
  before: Grade;
  after: Grade;
}

const SHOWN_LENGTH = 40;

/** The stored answer files that these outputs replace or remove. The outputs were made from `results`. */
export function changedAnswers(stored: StoredOutputs, outputs: Output[], results: Result[]): ChangedAnswer[] {
  const changed = outputs.filter(([key, body]) => {
    const before = stored.get(key);
    return key.startsWith(ANSWERS) && before !== undefined && before.text !== body;
  });
  if (changed.length === 0) return [];
  const owners = new Map(results.filter(ownsAnswer).map((result) => [answerKey(result.answerName ?? ''), result]));
  const formerOwners = new Map<string, string>();
  for (const [key, document] of stored) {
    const { answerName, input } = key.startsWith(RESULTS) ? fieldsOf(document?.text ?? '') : {};
    if (typeof answerName === 'string' && typeof input === 'string') formerOwners.set(answerKey(answerName), input);
  }
  return changed.map(([key, body]) => {
    const owner = owners.get(key);
    const input = owner?.input ?? formerOwners.get(key) ?? key;
    const verdict = gradeIn(stored.get(resultKey(input))?.text)?.verdict ?? null;
    return {
      input,
      before: { answer: answerIn(stored.get(key)?.text), verdict },
      after: { answer: answerIn(body), verdict: owner?.verdict ?? 'skipped' },
    };
  });
}

export function answerIn(text: string | undefined): Grade['answer'] {
  if (text === undefined) return null;
  const digits = text.trim();
  return String(Number(digits)) === digits && Number.isSafeInteger(Number(digits))
    ? Number(digits)
    : text.slice(0, SHOWN_LENGTH);
}

export function gradeIn(text: string | undefined): Grade | undefined {
  if (text === undefined) return undefined;
  try {
    const { answer, verdict, counts } = JSON.parse(text);
    const known = String(verdict ?? (counts ? 'graded' : 'unreadable')); // an archive's summary has no verdict
    return { answer: answer === undefined ? null : answerIn(String(answer)), verdict: known.slice(0, SHOWN_LENGTH) };
  } catch {
    return { answer: null, verdict: 'unreadable' };
  }
}
