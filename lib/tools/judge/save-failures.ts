import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import type { Content } from '../disk/save.ts';
import { testPage } from '../disk/test-page.ts';
import type { Standing } from './standing.ts';

const COMPILER_FILE = 'compiler.txt';
export const TEST_FILE = 'smallest.in';

/** The files that `--save` writes for a program, by their paths. There are none if it has not failed. */
export function failureFiles(folder: string, { program, judging, compileError }: Standing): [string, Content][] {
  if (compileError !== undefined) return [[join(folder, COMPILER_FILE), `${compileError}\n`]];
  if (!judging?.failure) return [];
  const { file, attempt } = judging.failure.smallest;
  const content = readFileSync(file.path);
  const outcome = { name: program, verdict: attempt.verdict, printed: attempt.printed.slice(0, 100) };
  return [
    [join(folder, TEST_FILE), content],
    [join(folder, 'smallest.ans'), `${file.answer}\n`],
    [join(folder, 'smallest.html'), testPage(TEST_FILE, content, outcome)],
  ];
}

/** The failure files in a program's folder, from this run or an earlier one. */
export function failuresIn(folder: string): string[] {
  return [COMPILER_FILE, TEST_FILE].map((name) => join(folder, name)).filter((path) => existsSync(path));
}

/** Each program's path from the folder that they all share. */
export function shortNames(programs: string[]): string[] {
  const paths = programs.map((program) => resolve(program));
  let shared = dirname(paths[0]);
  while (paths.some((path) => relative(shared, path).split(sep)[0] === '..')) shared = dirname(shared);
  return paths.map((path) => relative(shared, path));
}
