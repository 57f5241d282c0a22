/** Saves answers whose names come from a bucket. The file system may reject a name, or treat two as the same. */
import { lstatSync } from 'node:fs';
import { relative } from 'node:path';
import { IS_WINDOWS } from '../../base/platform.ts';
import { errorOf, unlessThrown } from '../../base/thrown.ts';
import { effectOf, type OnReplaced, refusePathsOutside, writeInTurn } from './folder-writer.ts';
import { identityOf } from './identity.ts';
import { save } from './save.ts';

export interface Answer {
  /** Its test's name. */
  test: string;
  path: string;
  text: string;
}

/** Error codes for a name that the file system rejects. Any other error, such as a full disk, affects every answer. */
const BAD_NAME_CODES = ['ENOENT', 'EINVAL', 'EILSEQ', 'ENAMETOOLONG', 'ENOTDIR', 'EEXIST', 'EISDIR'];
/** Windows treats "con.ans" as a device and "a:b" as a stream of "a", and drops a trailing dot or space. */
const NOT_ON_WINDOWS = /(^|\\)(con|prn|aux|nul|com\d|lpt\d) *($|[.\\])|[<>:"|?*]|[. ]($|\\)/i;

/** Returns a message for each answer that was not saved. If two map to the same file, the first is kept. */
export async function saveAnswers(folder: string, answers: Answer[], onReplaced: OnReplaced): Promise<string[]> {
  const owners = new Map<string, string>();
  const unsaved: string[] = [];

  const saveOne = ({ test, path, text }: Answer): string[] => {
    const stats = lstatSync(path, { throwIfNoEntry: false });
    const owner = stats?.isFile() ? owners.get(identityOf(path, stats)) : undefined;
    if (owner !== undefined) {
      unsaved.push(`The answer of "${test}" was not saved: "${path}" is the file that has the answer of "${owner}".`);
      return [];
    }
    const effect = effectOf(path, text);
    // A hard-linked file is always rewritten, so that it no longer shares an identity with its other names.
    if (effect !== 'nothing' || (stats && stats.nlink > 1)) save(path, text);
    if (lstatSync(path).isFile()) owners.set(identityOf(path), test);
    return effect === 'replace' ? [path] : [];
  };

  refusePathsOutside(
    folder,
    answers.filter(isChange).map(({ path }) => path),
  );
  await writeInTurn(answers, onReplaced, (answer) => {
    try {
      if (!(IS_WINDOWS && NOT_ON_WINDOWS.test(relative(folder, answer.path)))) return saveOne(answer);
    } catch (error) {
      if (!BAD_NAME_CODES.includes(errorOf(error).code ?? '')) throw error;
    }
    unsaved.push(`The answer of "${answer.test}" was not saved: this disk cannot have a file named "${answer.path}".`);
    return [];
  });
  return unsaved;
}

function isChange({ path, text }: Answer): boolean {
  return unlessThrown(() => effectOf(path, text)) !== 'nothing';
}
