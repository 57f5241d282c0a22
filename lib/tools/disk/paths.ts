/** Resolves symbolic links in paths, which need not exist yet. */
import { readlinkSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { unlessThrown } from '../../base/thrown.ts';

/** As many links as Linux follows. */
const MOST_HOPS = 40;

/** The absolute path, with links resolved in its folders but not in its last part. */
export function placeOf(path: string): string {
  const whole = resolve(path);
  return join(realFolder(dirname(whole)), basename(whole));
}

/** The chain of paths that opening this one follows: itself, then each link's target. */
export function hopsFrom(path: string): string[] {
  const hops = [placeOf(path)];
  while (hops.length < MOST_HOPS) {
    const last = hops[hops.length - 1];
    const target = unlessThrown(() => readlinkSync(last));
    if (target === undefined) break;
    hops.push(placeOf(resolve(dirname(last), target)));
  }
  return hops;
}

/** Whether `path` is outside `folder`, once the links in its folders are resolved. */
export function leaves(folder: string, path: string): boolean {
  const way = relative(realFolder(resolve(folder)), placeOf(path));
  return way.split(sep)[0] === '..' || isAbsolute(way); // absolute if on another Windows drive
}

/** @throws if nothing is there. */
export function isFolder(path: string): boolean {
  return statSync(path).isDirectory();
}

/** Returns false if stat fails for any reason. */
export function isFileAt(path: string): boolean {
  return unlessThrown(() => statSync(path).isFile()) ?? false;
}

/** An absolute folder, with every link in its path resolved. */
export function realFolder(folder: string): string {
  try {
    return realpathSync.native(folder);
  } catch {
    return dirname(folder) === folder ? folder : placeOf(folder);
  }
}
