import { gradeArchive } from '../../lib/batch/grading/archive/grade-archive.ts';
import { readAndSolve } from '../../lib/batch/grading/file.ts';

export const options = { solve: readAndSolve };

export function fileOf(name, bytes) {
  async function* open({ start, end } = { start: 0, end: bytes.length }) {
    for (let at = start; at < end; at += 4096) yield bytes.subarray(at, Math.min(end, at + 4096));
  }
  return { name, size: bytes.length, open };
}

/** Each result as "verdict answer" or "invalid code", by its name inside the archive. */
export async function grade(name, bytes) {
  const { results, skippedCount } = await gradeArchive(fileOf(name, await bytes), options);
  const brief = results.map((each) => [
    each.input.slice(name.length + 1),
    `${each.verdict} ${each.answer ?? each.error.code}`,
  ]);
  return { ...Object.fromEntries(brief), ...(skippedCount > 0 && { skipped: skippedCount }) };
}
