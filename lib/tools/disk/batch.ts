import { statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { answerNameOf } from '../../batch/grading/names/answer-names.ts';
import { composedFamilyOf, folderOf, INPUT_WORDS, swapLastWord } from '../../batch/grading/names/family.ts';
import { isBadOnPurpose, isNamedAsAnswer, kindOf, mayBeTest, mayPair } from '../../batch/grading/names/kinds.ts';
import { byKey } from '../../batch/grading/names/letter-case.ts';
import type { Skipped } from '../../batch/grading/skipped.ts';
import { type DiskFile, fileAt, filesBelow, nameOf, relativesOf } from './files.ts';

export interface DiskBatch {
  /** The folder that names are relative to. */
  root: string;
  isFolder: boolean;
  /** The given folder, relative to `root`. Every name in `files` starts with it. */
  folder: string;
  /** The files at the given path, in key order. */
  files: DiskFile[];
  /** Files outside the given path that may be its expected answers. */
  relatives: DiskFile[];
  /** Files that the folder's own name rules out. */
  skipped: Skipped[];
}

/** The batch at a path: a folder, an archive or one test, with the expected answers of its tests. */
export function readBatch(path: string): DiskBatch {
  const isFolder = statSync(path).isDirectory();
  const folder = isFolder ? path : dirname(path);
  const found = isFolder ? [...filesBelow(Buffer.from(folder))] : [fileAt(path, basename(path))];
  found.sort((a, b) => byKey(a.name, b.name));
  const own = `${basename(resolve(folder))}/`;
  const isRuledOut = ({ name }: DiskFile): boolean => isFolder && !isBadOnPurpose(name) && isBadOnPurpose(own + name);
  const skipped = found.filter(isRuledOut).map(({ name }): Skipped => ({ name, reason: 'bad-on-purpose' }));
  const files = found.filter((file) => !isRuledOut(file));

  // The tests of an in/ folder have their answers in out/, so their names start above it.
  let root = folder;
  let above = '';
  for (let step = resolve(root); basename(step) && !basename(step).startsWith('.'); step = resolve(root)) {
    root = join(root, '..');
    above = `${basename(step)}/${above}`;
    if (!swapLastWord(`${basename(step)}/`)) continue;
    const higher = movedInto(above, files);
    // For a folder, take all of the matching "out" folder, so that a misnamed answer there is reported.
    const relatives = relativesOutside(
      root,
      higher,
      isFolder ? (name) => composedFamilyOf(folderOf(name)) : composedFamilyOf,
    );
    const hasAnswers = relatives.some(({ name }) => !name.startsWith(above) && isNamedAsAnswer(name));
    if (hasAnswers || (above === own && isInputFolder(own, files))) {
      return { root, isFolder, folder: above, files: higher, relatives, skipped };
    }
  }
  return {
    root: folder,
    isFolder,
    folder: '',
    files,
    relatives: isFolder ? [] : relativesOutside(folder, files),
    skipped,
  };
}

export function movedInto(prefix: string, files: DiskFile[]): DiskFile[] {
  return files.map((file) => ({ ...file, name: prefix + file.name }));
}

/** Whether a file keeps its kind and its answer name when it is moved below `folder`. */
export function readsAlikeUnder(folder: string, name: string): boolean {
  const there = folder + name;
  if (isBadOnPurpose(name) !== isBadOnPurpose(there)) return false;
  if (mayBeTest(name) && mayBeTest(there)) return answerNameOf(there) === folder + answerNameOf(name);
  return kindOf(name) === kindOf(there);
}

function relativesOutside(root: string, files: DiskFile[], groupOf = composedFamilyOf): DiskFile[] {
  const inside = new Set(files.map(nameOf));
  return relativesOf(root, [...inside], groupOf).filter(
    ({ name, fault }) => !inside.has(name) && (fault ? isNamedAsAnswer(name) : mayPair(name)),
  );
}

/** Whether a folder is named "in" or the like, and that makes some file a test or moves its answer. */
function isInputFolder(folder: string, files: DiskFile[]): boolean {
  const matters = ({ name }: DiskFile): boolean => mayBeTest(folder + name) && !readsAlikeUnder(folder, name);
  return INPUT_WORDS.includes(folder.slice(0, -1).toLowerCase()) && files.some(matters);
}
