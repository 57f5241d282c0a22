/** Finds the other names of a file. Nothing in a file says what links to it, so folders have to be searched. */
import { existsSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { dirname, join, relative, resolve } from 'node:path';
import { append } from '../../base/lists.ts';
import { unlessThrown } from '../../base/thrown.ts';
import { type DiskFile, linksBelow } from './files.ts';
import { hopsFrom, leaves, placeOf, realFolder } from './paths.ts';

/** An absolute path, with the places that opening it goes through. */
export interface Route {
  path: string;
  hops: string[];
}

/** Each route to one of `paths`: the path itself, and any through one of `readers`, which may be links to folders. */
export function routesTo(paths: string[], readers: DiskFile[]): Route[] {
  const places = new Set(paths.map(placeOf));
  const routes = new Map<string, string[]>();
  for (const path of [...paths.map((each) => resolve(each)), ...places]) routes.set(path, hopsFrom(path));

  const linksTo = new Map<string, string[]>();
  for (const path of new Set(readers.map((file) => resolve(String(file.path))))) {
    const hops = routes.get(path) ?? hopsFrom(path);
    if (hops.some((hop) => places.has(hop))) routes.set(path, hops);
    if (hops.length > 1) append(linksTo, hops[hops.length - 1], path);
  }
  for (const hops of [...routes.values()]) {
    const [place] = hops;
    for (const folder of foldersUpFrom(dirname(place))) {
      for (const link of linksTo.get(folder) ?? []) routes.set(join(link, relative(folder, place)), hops);
    }
  }
  return [...routes].map(([path, hops]) => ({ path, hops }));
}

/**
 * The links in and around a folder of tests. Groups of tests often share answers through links, so this searches the
 * widest of the folder's parent, its git repository, and the working folder if that holds it. It does not widen to a
 * folder that holds everything, such as the user's home.
 */
export function linksAround(folder: string): DiskFile[] {
  const real = realFolder(resolve(folder));
  const repository = foldersUpFrom(real).find((each) => existsSync(join(each, '.git')));
  const general = [unlessThrown(homedir), tmpdir()].flatMap((each) => (each ? realFolder(each) : []));
  const isTooWide = (each: string): boolean => dirname(each) === each || general.some((one) => !leaves(each, one));
  const wider = [dirname(real), repository, realFolder(process.cwd())];
  const widest = foldersUpFrom(real).findLast((each) => wider.includes(each) && !isTooWide(each));
  // The folder is searched by itself too, since it may be below a hidden one.
  return [...new Set([real, widest ?? real])].flatMap((each) => [...linksBelow(each)]);
}

/** A folder and all those above it, nearest first. */
function foldersUpFrom(folder: string): string[] {
  const parent = dirname(folder);
  return parent === folder ? [folder] : [folder, ...foldersUpFrom(parent)];
}
