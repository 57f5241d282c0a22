import { ownsAnswer, type Result } from '../../batch/grading/result.ts';
import { type Change, type Grade, type Row, rowOf } from '../../batch/report/row.ts';
import { answerKey, resultKey } from '../pipeline/keys.ts';
import type { Plan } from '../pipeline/plan.ts';
import { answerIn, gradeIn } from '../pipeline/stored-grades.ts';

/** The rows of the tests whose stored answer or verdict is missing or is not what the plan says. */
export function changesIn(plan: Plan): Row[] {
  return [...changedTests(plan), ...formerTests(plan)];
}

/** The files that had an answer, and lose it because they no longer hold a test. */
function formerTests({ skippedFiles, stored }: Plan): Row[] {
  return skippedFiles.flatMap(({ name: input, reason }) => {
    const before = gradeIn(stored.get(resultKey(input))?.text);
    if (!before || before.answer === null || reason === 'bad-on-purpose') return [];
    return [
      { input, verdict: 'skipped', change: { kind: 'changed', before, after: { answer: null, verdict: 'skipped' } } },
    ];
  });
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
