/** Where `generate --tests` may write. */
import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { counted } from '../../base/counts.ts';
import { kindOf } from '../../batch/grading/names/kinds.ts';
import type { DiskBatch } from './batch.ts';
import { filesBelow } from './files.ts';
import type { Files } from './packages.ts';
import { hopsFrom, leaves } from './paths.ts';

/** @throws if writing these paths would add to the user's batch, or replace a file of it. */
export function refuseToChange(given: string, { isFolder, files, relatives }: DiskBatch, targets: string[]): void {
  const paths = [...files, ...relatives].map(({ path }) => String(path));
  const places = new Set(paths.flatMap(hopsFrom));
  // Some of a batch's folders lie outside it: those that it links to, and the "out" beside an "in".
  const outlying = new Set(paths.filter((path) => leaves(given, path)).map(dirname));
  const folders = isFolder ? [given, ...outlying] : [];
  const isInside = (target: string): boolean => folders.some((folder) => !leaves(folder, target));
  const clash = targets.find((target) => isInside(target) || hopsFrom(target).some((place) => places.has(place)));
  if (clash !== undefined) throw new Error(`Writing "${clash}" would change "${given}". Give a path outside it.`);
}

/** @throws if the folder holds other tests, which a judge would pick up along with these files. */
export function refuseToMix(folder: string, files: Files): void {
  if (!existsSync(folder)) return;
  const others = [...filesBelow(Buffer.from(folder))].filter(({ name }) => kindOf(name) === 'test' && !files.has(name));
  if (others.length === 0) return;
  throw new Error(
    `"${folder}" holds ${counted(others.length, 'other test')}, such as "${others[0].name}", so nothing was written. Use a new path.`,
  );
}
