import { existsSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { counted } from '../../base/counts.ts';
import { unlessThrown } from '../../base/thrown.ts';
import { pathInside } from '../../batch/grading/archive/entry-names.ts';
import { withEnding } from '../../batch/grading/names/answer-names.ts';
import { composedFamilyOf } from '../../batch/grading/names/family.ts';
import { isArchive, kindOf, mayPair } from '../../batch/grading/names/kinds.ts';
import { byKey, fold, naturally } from '../../batch/grading/names/letter-case.ts';
import { answerText, ownsAnswer, type Result } from '../../batch/grading/result.ts';
import { commonPrefix } from '../../service/pipeline/listing.ts';
import type { Bucket } from '../../service/storage/bucket.ts';
import type { DiskFile } from '../disk/files.ts';
import { filesBelow, nameOf } from '../disk/files.ts';
import { type Effect, effectOf, refusePathsOutside } from '../disk/folder-writer.ts';
import { linksAround } from '../disk/links.ts';
import { isFileAt } from '../disk/paths.ts';
import { type Answer, saveAnswers, versionAt } from '../disk/save-answers.ts';
import { withWrongAnswers } from './results.ts';

export interface Destination {
  to: string;
  /** The folders to leave off the start of each answer's name. */
  prefix: string;
  /** The files that were pushed. */
  batch: DiskFile[];
  /** In place of each answer's own, such as ".out". */
  ending?: string;
}

interface Downloaded {
  summary: string;
  /** A message for each answer that could not be saved. */
  unsaved: string[];
}

/** Saves the answers, replacing earlier downloads. Skips any that would change a local test's verdict. */
export async function download(
  bucket: Bucket,
  results: Result[],
  destination: Destination,
  tell: (lines: string[]) => Promise<void>,
): Promise<Downloaded> {
  const answers: Answer[] = [];
  let stale = 0;
  const [wrong] = await withWrongAnswers(
    bucket,
    results.filter(({ answer }) => answer !== undefined),
  );
  if (wrong)
    throw new Error(`The answer "${wrong.answerName}" in ${bucket.name} is no longer its result's. Run "regrade".`);
  for (const result of results.filter(ownsAnswer)) {
    const path = result.answerName && placeFor(withEnding(result.answerName, destination.ending), destination);
    if (!path) continue;
    const text = answerText(result);
    if (text !== undefined) answers.push({ test: result.input, path, text, seen: versionAt(path) });
    else if (!result.expected && existsSync(path)) stale++;
  }
  answers.sort((a, b) => naturally(fold(a.path), fold(b.path)) || byKey(a.test, b.test));
  const { saved, refused, unsaved } = await saveInto(destination, answers, tell);

  const sentences = [`Saved ${counted(saved, 'answer')} in "${folderOfAll(answers) ?? destination.to}".`];
  const displaced = results
    .filter((result) => !ownsAnswer(result) && result.answer !== undefined)
    .map(({ input, answerName }) => `The answer of "${input}" was not saved: "${answerName}" belongs to another test.`);
  if (refused.size > 0) {
    sentences.push(`Left ${counted(refused.size, 'expected answer')} untouched, so as to change no verdict.`);
  }
  if (stale > 0) sentences.push(`It still holds an earlier answer for ${counted(stale, 'invalid test')}.`);
  return { summary: sentences.join(' '), unsaved: [...displaced, ...unsaved] };
}

/** Lists each file that it replaces, under one heading. */
async function saveInto(
  { to, batch }: Destination,
  answers: Answer[],
  tell: (lines: string[]) => Promise<void>,
): Promise<{ saved: number; refused: Set<string>; unsaved: string[] }> {
  let heading: string[] = [];
  const passed = (harmless: Answer[]): void => {
    const changes = harmless
      .map(({ path, text }) => ({ path, effect: unlessThrown(() => effectOf(path, text)) }))
      .filter(({ effect }) => effect !== 'nothing');
    refusePathsOutside(
      to,
      changes.map(({ path }) => path),
    );
    const count = changes.filter(({ effect }) => effect === 'replace').length;
    // The heading goes out with the first name, when any others are still to come.
    heading = [count > 1 ? `Replacing ${counted(count, 'file')}:` : 'Replaced 1 file:'];
  };
  const linesFor = ({ path }: Answer, effect: Effect): string[] =>
    effect === 'replace' ? [...heading.splice(0), `    ${path}`] : [];

  let saved = 0;
  const refused = new Set<string>();
  const unsaved: string[] = [];
  const readers = [...batch, ...linksAround(to)];
  for await (const [{ test, path }, fate] of saveAnswers(answers, { folder: to, readers, passed, linesFor, tell })) {
    if (fate.kind === 'saved') saved++;
    else if (fate.kind === 'refused') refused.add(path);
    else unsaved.push(`The answer of "${test}" was not saved: ${fate.why}.`);
  }
  return { saved, refused, unsaved };
}

/** The deepest folder that has all of these answers. */
function folderOfAll(answers: Answer[]): string | undefined {
  if (answers.length === 0) return undefined;
  return dirname(`${commonPrefix(answers.map(({ path }) => path).sort())}.name`);
}

/** The answers that an earlier download may have left for a folder or an archive, and that are of none of its tests now. */
export function answersWithoutTests(results: Result[], destination: Destination, archive = ''): string[] {
  const root = placeFor(archive, destination) || destination.to;
  if (!existsSync(root)) return [];
  const files = [...filesBelow(Buffer.from(root))].filter(({ name }) => mayPair(name));
  const ours = results.flatMap(({ answerName }) => (answerName && placeFor(answerName, destination)) || []);
  const tests = files.map(nameOf).filter((name) => kindOf(name) !== 'answer');
  const used = new Set(
    [...tests, ...ours.map((path) => relative(root, path).replaceAll(sep, '/'))].map(composedFamilyOf),
  );
  return files.filter(({ name }) => !used.has(composedFamilyOf(name))).map(({ name }) => join(root, name));
}

/** An archive's answers go in a folder of the same name, with ".answers" added if a file already has that name. */
function placeFor(answerName: string, { to, prefix }: Destination): string | undefined {
  const depth = answerName.normalize().startsWith(prefix.normalize()) ? prefix.split('/').length - 1 : 0;
  const name = pathInside(answerName.split('/').slice(depth).filter(Boolean).join('/'));
  return name?.split('/').reduce((folder, step) => {
    const path = join(folder, step);
    return isArchive(step) && isFileAt(path) ? `${path}.answers` : path;
  }, to);
}
