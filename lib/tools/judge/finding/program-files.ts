/** Which files are programs. */
import { accessSync, closeSync, constants, openSync, type PathLike, readSync, statSync } from 'node:fs';
import { basename, extname, join, resolve } from 'node:path';
import { kindOf, mayBeTest } from '../../../batch/grading/names/kinds.ts';
import { naturally } from '../../../batch/grading/names/letter-case.ts';
import { filesBelow } from '../../disk/files.ts';
import { LANGUAGES, type Language, languageOf } from '../building/languages.ts';
import { clutterAmong } from './clutter.ts';
import { isSource } from './file-kinds.ts';

export interface ProgramFile {
  /** What to call it. It need not be a path on the disk. */
  name: string;
  path: PathLike;
  /** None for an executable. */
  language?: Language;
  /** A student's program may be of several files. */
  project?: Project;
}

/** Names are relative to the root of the student's submission. */
export interface Project {
  main: string;
  /** The other files copied with it: sources, headers and data. */
  others: { name: string; path: PathLike }[];
  /** The sets of other files to compile it with, tried in order until one works. */
  companions: string[][];
}

export interface FoundPrograms {
  /** In natural order. */
  files: ProgramFile[];
  skipped: { name: string; reason: 'not-a-program' | 'ignored' | 'unreadable' | 'no-expectation' }[];
}

/** In hexadecimal: "#!", ELF, Windows, and Mach-O for one processor or several. */
const EXECUTABLE_START = /^(2321|7f454c46|4d5a|c[ef]faedfe|cafebabe)/;

/** The programs at some paths, each of which is a file or a folder. */
export function findPrograms(paths: string[]): FoundPrograms {
  const files = new Map<string, ProgramFile>();
  const skipped: FoundPrograms['skipped'] = [];
  const add = (name: string, path: PathLike, isProgram: boolean): void => {
    if (isProgram) files.set(resolve(name), { name, path, language: languageOf(extname(name)) });
    else skipped.push({ name, reason: 'not-a-program' });
  };
  for (const given of paths) {
    if (!statSync(given).isDirectory()) {
      add(given, given, isSource(given) || isRunnable(given));
      continue;
    }
    const below = [...filesBelow(Buffer.from(given))];
    const isClutter = clutterAmong(below.map(({ name }) => name));
    for (const file of below) {
      const name = join(given, file.name);
      if (isClutter(file.name)) skipped.push({ name, reason: 'ignored' });
      else if (file.fault) skipped.push({ name, reason: 'unreadable' });
      else add(name, file.path, isSource(name) || isExecutable(file.path));
    }
  }
  const byName = (a: { name: string }, b: { name: string }): number => naturally(a.name, b.name);
  return { files: [...files.values()].sort(byName), skipped: skipped.sort(byName) };
}

export function seemsTest(path: string): boolean {
  const name = basename(path);
  return kindOf(name) === 'test' || (mayBeTest(name) && /^\d/.test(startOf(path).toString('latin1')));
}

export function noProgram(path: string): Error {
  const known = LANGUAGES.map(({ extensions }) => extensions[0]).join(', ');
  const what = mayExecute(path) ? 'is neither a binary nor a script that starts with #!' : 'is not executable';
  return new Error(`"${path}" ${what}, and its name ends in none of ${known}. Give its command with --run.`);
}

/** Checks the first bytes too. Some file systems mark every file executable, and a shell would run it as a script. */
export function isExecutable(path: PathLike): boolean {
  return mayExecute(path) && EXECUTABLE_START.test(startOf(path).toString('hex'));
}

export function mayExecute(path: PathLike): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** A script that the user names explicitly needs no #! line. */
function isRunnable(path: string): boolean {
  return isExecutable(path) || (mayExecute(path) && ['', '.sh', '.bat', '.cmd'].includes(extname(path)));
}

export function startOf(path: PathLike, bytes = 4): Buffer {
  const start = Buffer.alloc(bytes);
  try {
    const descriptor = openSync(path, 'r');
    readSync(descriptor, start);
    closeSync(descriptor);
  } catch {
    // An unreadable file gives zeros.
  }
  return start;
}
