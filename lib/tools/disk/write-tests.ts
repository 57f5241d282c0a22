import { basename } from 'node:path';
import { kindOf } from '../../batch/grading/names/kinds.ts';
import { wouldChangeVerdicts } from './answer-guard.ts';
import { effectOf, type OnReplaced, writeInto } from './folder-writer.ts';
import { linksAround } from './links.ts';
import { placeOf } from './paths.ts';
import type { Content } from './save.ts';

/**
 * Writes tests, each as X.in with its answer, and any other files, replacing files of the same names.
 * @throws before writing anything, if an answer would change the verdict of an existing test that is not replaced.
 */
export async function writeTests(folder: string, files: Map<string, Content>, onReplaced: OnReplaced): Promise<void> {
  const answers: { path: string; text: string }[] = [];
  const replacedTests = new Set<string>();
  for (const [path, content] of files) {
    if (kindOf(basename(path)) !== 'answer') continue;
    const effect = effectOf(path, content);
    if (effect === 'nothing') continue;
    answers.push({ path, text: String(content) });
    const test = path.replace(/\.\w+$/, '.in');
    if (effect === 'replace' || effectOf(test, files.get(test) ?? '') === 'replace') replacedTests.add(placeOf(test));
  }
  const readers = answers.length > 0 ? linksAround(folder) : [];
  const [refused] = (await wouldChangeVerdicts(answers, { readers, replacedTests })).keys();
  if (refused !== undefined) {
    throw new Error(
      `"${refused}" would change the verdict of a test that is there, so nothing was written. Use a new folder.`,
    );
  }
  await writeInto(folder, files, onReplaced);
}
