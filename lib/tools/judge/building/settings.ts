/** The user's choice of compilers, from variables such as CXX. */
import { spawnSync } from 'node:child_process';
import { isFileAt } from '../../disk/paths.ts';

/** Windows has `python` or `py`, and a `python3` that only opens its store. */
const PYTHON_NAMES = ['python3', 'python', 'py'];

let python: string | undefined;

/** The words of a variable such as CXXFLAGS. Double quotes keep a word together. */
export function flagsIn(variable: string): string[] {
  const words = process.env[variable]?.match(/("[^"]*"|\S)+/g) ?? [];
  return words.map((word) => word.replace(/^"(.*)"$/, '$1'));
}

/** A program and its flags, from a variable such as CXX. The program's path needs no quotes for its spaces. */
export function commandIn(variable: string): string[] | undefined {
  const words = flagsIn(variable);
  if (words.length === 0) return undefined;
  for (let count = words.length; count > 1; count--) {
    const path = words.slice(0, count).join(' ');
    if (isFileAt(path) || isFileAt(`${path}.exe`)) return [path, ...words.slice(count)];
  }
  return words;
}

/** The first of Python's usual names that runs. */
export function usualPython(): string {
  python ??=
    PYTHON_NAMES.find((name) => spawnSync(name, ['-c', 'pass'], { stdio: 'ignore' }).status === 0) ?? PYTHON_NAMES[0];
  return python;
}
