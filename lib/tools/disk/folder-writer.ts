import { lstatSync, readFileSync, type Stats } from 'node:fs';
import { extname } from 'node:path';
import { groupBy } from '../../base/lists.ts';
import { leaves } from './paths.ts';
import { type Content, saveTogether } from './save.ts';

/** Called with the paths whose content was replaced, even if a later write fails. */
export type OnReplaced = (paths: string[]) => void;

/** What writing a file would do. */
export type Effect = 'add' | 'replace' | 'nothing';

export function effectOf(path: string, content: Content): Effect {
  const stats: Stats | undefined = lstatSync(path, { throwIfNoEntry: false });
  if (!stats) return 'add';
  const bytes = Buffer.from(content);
  try {
    const mayBeSame = stats.isSymbolicLink() || (stats.isFile() && stats.size === bytes.length);
    return mayBeSame && readFileSync(path).equals(bytes) ? 'nothing' : 'replace';
  } catch {
    return 'replace';
  }
}

/**
 * Writes files below a folder that the user named. Files that differ only in extension, such as a test and its answer,
 * are written as a group, and Ctrl-C takes effect only between groups.
 * @throws before writing anything, if a link would put a file outside the folder.
 */
export async function writeInto(folder: string, files: Map<string, Content>, onReplaced: OnReplaced): Promise<void> {
  const changes = [...files]
    .map(([path, content]) => ({ path, content, effect: effectOf(path, content) }))
    .filter(({ effect }) => effect !== 'nothing');
  refusePathsOutside(
    folder,
    changes.map(({ path }) => path),
  );
  const groups = groupBy(changes, ({ path }) => path.slice(0, path.length - extname(path).length));

  const replaced: string[] = [];
  const tell = (): void => onReplaced(replaced);
  process.once('exit', tell);
  try {
    for (const group of groups.values()) {
      saveTogether(new Map(group.map(({ path, content }) => [path, content])));
      for (const { path, effect } of group) if (effect === 'replace') replaced.push(path);
      await new Promise(setImmediate); // so that Ctrl-C is handled
    }
  } finally {
    process.off('exit', tell);
    tell();
  }
}

/** @throws if a symbolic link would put one of the paths outside `folder`. */
export function refusePathsOutside(folder: string, paths: string[]): void {
  const outside = paths.find((path) => leaves(folder, path));
  if (outside) throw new Error(`A link takes "${outside}" out of "${folder}", so nothing was written.`);
}
