import { excerpt } from '../../base/quoting.ts';
import { readAndProve, unpackedContent } from '../../batch/grading/file.ts';
import type { Result } from '../../batch/grading/result.ts';
import type { Proved } from '../../core/proof/prove.ts';
import type { DiskFile } from './files.ts';

/** Solves a graded test again, with a proof, since a saved answer becomes a judge's truth. */
export async function provedAnswer(test: DiskFile, graded: Result): Promise<Proved> {
  const outcome = await readAndProve(unpackedContent(test));
  if ('answer' in outcome && outcome.answer === graded.answer) return outcome;
  const cause = 'flaw' in outcome ? `The solver is broken: ${outcome.flaw}` : 'The test changed while it was graded';
  throw new Error(`Stopped before saving the answer of ${excerpt(test.name, 200)}. ${cause}.`);
}
