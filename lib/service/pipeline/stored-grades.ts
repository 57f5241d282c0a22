/** Parses stored outputs, which anyone may have written, and compares them with new ones. */

import { fieldsOf } from '../../base/json.ts';
import { ownsAnswer, type Result } from '../../batch/grading/result.ts';
import type { ChangedAnswer } from '../../batch/report/change-record.ts';
import type { Grade } from '../../batch/report/row.ts';
import { ANSWERS, answerKey, nameIn, RESULTS, resultKey } from './keys.ts';
import type { Output, StoredOutputs } from './outputs.ts';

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
  for (const [key, object] of stored) {
    const { answerName, input } = key.startsWith(RESULTS) ? fieldsOf(object?.text ?? '') : {};
    if (typeof answerName === 'string' && typeof input === 'string') formerOwners.set(answerKey(answerName), input);
  }
  return changed.map(([key, body]) => {
    const owner = owners.get(key);
    const input = owner?.input ?? formerOwners.get(key) ?? nameIn(key);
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

export const UNREADABLE: Grade = { answer: null, verdict: 'unreadable' };

export function gradeIn(text: string | undefined): Grade | undefined {
  return text === undefined ? undefined : gradeOf(fieldsOf(text));
}

/** The grades in an archive's document, by test. Undefined if it is not a document. */
export function gradesInDocument(text: string): Map<string, Grade> | undefined {
  const { input, results } = fieldsOf(text);
  if (typeof input !== 'string') return undefined;
  const listed: Record<string, unknown>[] = Array.isArray(results) ? results.map((result) => ({ ...result })) : [];
  return new Map(
    listed.flatMap((fields) => (typeof fields.input === 'string' ? [[fields.input, gradeOf(fields)]] : [])),
  );
}

function gradeOf({ answer, verdict, counts }: Record<string, unknown>): Grade {
  const known = textOf(verdict ?? (counts ? 'graded' : UNREADABLE.verdict)); // an archive's summary has no verdict
  return { answer: answer === undefined ? null : answerIn(textOf(answer)), verdict: known.slice(0, SHOWN_LENGTH) };
}

function textOf(value: unknown): string {
  return typeof value === 'string' ? value : JSON.stringify(value);
}
