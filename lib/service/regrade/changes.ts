import { isDeepStrictEqual } from 'node:util';
import { isBadOnPurpose } from '../../batch/grading/names/kinds.ts';
import { ownsAnswer, type Result } from '../../batch/grading/result.ts';
import { type Change, type Grade, type Row, rowOf } from '../../batch/report/row.ts';
import { ARCHIVES, answerKey, nameIn, RESULTS, resultKey } from '../pipeline/keys.ts';
import type { Plan } from '../pipeline/plan.ts';
import { answerIn, changedAnswers, gradeIn, gradesInDocument, UNREADABLE } from '../pipeline/stored-grades.ts';

/** The grade of a file that is no longer a test. */
const GONE: Grade = { answer: null, verdict: 'skipped' };

/** The rows of the tests whose stored answer or verdict is missing or is not what the plan says. A test may have several. */
export function changesIn(plan: Plan): Row[] {
  return [...changedTests(plan), ...formerTests(plan), ...changesInDocument(plan)];
}

/** The answers that go because a file no longer holds a test, or an archive no longer has it. */
function formerTests({ results, stages, stored }: Plan): Row[] {
  const deletions = stages.flat().filter(([, body]) => body === undefined);
  const grades = new Map<string, Grade | undefined>();
  for (const [key] of deletions) {
    if (key.startsWith(RESULTS)) grades.set(nameIn(key), gradeIn(stored.get(key)?.text));
  }
  for (const { input, before } of changedAnswers(stored, deletions, results)) grades.set(input, before);
  for (const { input } of results) grades.delete(input);
  return [...grades].flatMap(([input, before]) => lostAnswer(input, before));
}

/** A backend may have taken its answers from the document. A test that the stored document lacks is no change. */
function changesInDocument({ stages, stored }: Plan): Row[] {
  const [key, planned] = stages.flat().find(([each]) => each.startsWith(ARCHIVES)) ?? [''];
  const text = stored.get(key)?.text;
  if (planned === undefined || text === undefined || text === planned) return [];
  const oldGrades = gradesInDocument(text);
  if (!oldGrades) return [changedRow(nameIn(key), UNREADABLE, { answer: null, verdict: 'graded' })];
  const newGrades = gradesInDocument(planned);
  return [...oldGrades].flatMap(([input, before]) => {
    const after = newGrades?.get(input);
    if (!after) return lostAnswer(input, before);
    return isDeepStrictEqual(before, after) ? [] : [changedRow(input, before, after)];
  });
}

function lostAnswer(input: string, before: Grade | undefined): Row[] {
  if (!before || before.answer === null || isBadOnPurpose(input)) return [];
  return [changedRow(input, before, GONE)];
}

/** A row that counts as no test. If its input is a test, `withChanges` gives the change to that test's own row. */
function changedRow(input: string, before: Grade, after: Grade): Row {
  return { input, verdict: 'skipped', change: { kind: 'changed', before, after } };
}

function changedTests({ results, stages, stored }: Plan): Row[] {
  const planned = new Map(stages.flat());
  return results.flatMap((result) => {
    const key = answerKey(result.answerName ?? '');
    // A test also checks a shared answer file, when the file's owner is in another shard.
    const ownerIsHere = (): boolean =>
      results.some((each) => each.answerName === result.answerName && ownsAnswer(each));
    const checksFile = planned.has(key) && (ownsAnswer(result) || !ownerIsHere());
    const file = checksFile
      ? { before: answerIn(stored.get(key)?.text), after: answerIn(planned.get(key)) }
      : undefined;
    const change = compare(gradeIn(stored.get(resultKey(result.input))?.text), result, file);
    return change ? [{ ...rowOf(result), change }] : [];
  });
}

/** Gives each row the first change recorded for it, and adds the rows of changed tests that are gone. */
export function withChanges(rows: Row[], recorded: Row[]): Row[] {
  const byInput = new Map(rows.map((row) => [row.input, row]));
  for (const entry of recorded) {
    const row = byInput.get(entry.input) ?? entry;
    const replaces = !row.change || (row.change.kind === 'repaired' && entry.change?.kind === 'changed');
    byInput.set(entry.input, replaces ? { ...row, change: entry.change } : row);
  }
  return [...byInput.values()];
}

/** `old` is what the stored result says, and `file` what the answer file holds and should hold. */
function compare(
  old: Grade | undefined,
  result: Result,
  file?: Record<'before' | 'after', Grade['answer']>,
): Change | undefined {
  const now: Grade = { answer: result.answer ?? null, verdict: result.verdict };
  const verdict = old?.verdict ?? null;
  const byFile = file && { before: { answer: file.before, verdict }, after: { ...now, answer: file.after } };

  const fileDiffers = file !== undefined && file.before !== file.after;
  const fileWasWrong = fileDiffers && file.before !== null;
  const fileWasMissing = fileDiffers && file.before === null;
  const resultWasWrong = old !== undefined && (old.answer !== now.answer || old.verdict !== now.verdict);
  const resultWasMissing = old === undefined;

  if (byFile && fileWasWrong) return { kind: 'changed', ...byFile };
  if (resultWasWrong) return { kind: 'changed', before: old, after: now };
  if (byFile && (fileWasMissing || resultWasMissing)) return { kind: 'repaired', ...byFile };
  if (resultWasMissing) return { kind: 'repaired', before: { answer: null, verdict }, after: now };
  return undefined;
}
