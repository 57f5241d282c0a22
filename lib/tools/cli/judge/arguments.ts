/** Splits `judge`'s paths into programs and tests. Throws if the split is ambiguous. */
import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { shellWord } from '../../../base/quoting.ts';
import { isArchive } from '../../../batch/grading/names/kinds.ts';
import { isFolder } from '../../disk/paths.ts';
import { isSource } from '../../judge/finding/file-kinds.ts';
import { findPrograms, seemsTest } from '../../judge/finding/program-files.ts';
import { codeAmong, hasUsualName, sourceFile } from '../../judge/finding/programs.ts';

/** The flags that say what the paths are. */
export interface Naming {
  run?: string;
  class?: string;
  tests?: string[];
}

interface JudgeArguments {
  programs: string[];
  /** Null for the generated suite. */
  testsFrom: string[] | null;
}

/** "tests", "round-1-data" and "cases2". */
const TESTS_NAME =
  /(^|[-_ ])(tests?|test-?cases|(test-?)?data|cases|samples?|secret|in|inputs?)[-_ ]?\d*(\.zip|\.tar|\.tar\.gz|\.tgz)?$/i;
/** Tools that a problem setter keeps beside the tests: generators, validators and so on. */
const TOOL_NAME = /^(gen|make|valid|check|model|brute)/i;
/** Setters' tools and notes that would never be a student's whole submission. */
const SETTER_FILE = /^(gen|make|valid|check|model|readme)|\.(md|ya?ml)$/i;

export function readArguments(paths: string[], { run, class: students, tests }: Naming): JudgeArguments {
  if (run !== undefined && students !== undefined) throw new Error('Give --class or --run, not both.');
  const flag = run === undefined ? students && '--class' : '--run';
  if (flag) {
    if (paths.length > (tests ? 0 : 1) || (students !== undefined && paths.some(isSourceFile))) {
      throw new Error(`Give a program or ${flag}, not both. To give several batches of tests, use --tests for each.`);
    }
    return { programs: [], testsFrom: tests ?? (paths.length > 0 ? paths : null) };
  }
  if (paths.length === 0) throw new Error('Give a program, a class with --class, or a command with --run.');
  const last = paths[paths.length - 1];
  const endsInTests = !tests && paths.length > 1 && !isSourceFile(last);
  const programs = endsInTests ? paths.slice(0, -1) : paths;
  const testsFrom = tests ?? (endsInTests ? [last] : null);
  refuseMisplaced(programs, testsFrom ?? []);
  return { programs, testsFrom };
}

/**
 * The shell expands class/* to paths whose last is also a student. `strays` are the files under `last` that are neither
 * tests nor answers.
 * @throws if `last`, which would be taken as the tests, may be another student.
 */
export function refuseIfStudent(before: string[], last: string, strays: string[]): void {
  if (TESTS_NAME.test(basename(last)) || existsSync(join(last, 'problem.yaml'))) return;
  const parent = dirname(last);
  const siblings = before.filter((path) => resolve(dirname(path)) === resolve(parent));
  const given = new Set([...siblings, last].map((path) => basename(path)));
  const isAllOfFolder = readdirSync(parent).every((name) => name.startsWith('.') || given.has(name));
  const seemsListed = isAllOfFolder && siblings.length > 0 && (parent !== '.' || siblings.length > 1);
  const followsStudent = siblings.some(isOneSubmission);
  const holdsProgram = strays.some((name) => isSource(name) && !TOOL_NAME.test(basename(name)));
  const isDoubtful =
    (holdsProgram && (followsStudent || seemsListed)) ||
    (seemsListed && followsStudent && parent !== '.') ||
    (seemsListed && siblings.length > 1 && strays.some((name) => !SETTER_FILE.test(basename(name))));
  if (!isDoubtful) return;
  throw new Error(
    `"${last}" could be the tests, or one more student. If it is the tests, run: late-for-work judge ${asShellWords(before)} --tests ${shellWord(last)}. To judge every student, run: late-for-work judge --class ${shellWord(parent)} --tests TESTS`,
  );
}

/** Throws if an archive or a folder of tests is listed among the programs, where it would be skipped unnoticed. */
function refuseMisplaced(programs: string[], testsFrom: string[]): void {
  const misplaced = programs.filter((path) => isArchiveFile(path) || holdsOnlyTests(path));
  const [first] = misplaced;
  if (first === undefined) return;
  const others = programs.filter((path) => !misplaced.includes(path));
  const withTests = (batches: string[]): string => batches.map((path) => ` --tests ${shellWord(path)}`).join('');
  const asClass = `late-for-work judge --class ${shellWord(programs.length > 1 ? dirname(first) : first)}${withTests(testsFrom)}`;
  if (others.length === 0) {
    if (isArchiveFile(first)) throw new Error(`"${first}" is an archive. If it is from a class, run: ${asClass}`);
    return; // "no program" is reported later
  }
  const asTests = `late-for-work judge ${asShellWords(others)}${withTests([...misplaced, ...testsFrom])}`;
  const orClass = isArchiveFile(first) ? `. If it is a student's, run: ${asClass}` : '';
  throw new Error(`"${first}" would not be run. If it is tests too, run: ${asTests}${orClass}`);
}

function holdsOnlyTests(path: string): boolean {
  const { files, skipped } = findPrograms([path]);
  const isTools =
    isFolder(path) && (TESTS_NAME.test(basename(path)) || files.every(({ name }) => TOOL_NAME.test(basename(name))));
  return (
    (files.length === 0 || isTools) && skipped.some(({ name, reason }) => reason === 'not-a-program' && seemsTest(name))
  );
}

/** Whether the path is a folder with one program in it, like a student's. */
function isOneSubmission(path: string): boolean {
  if (!isFolder(path)) return false;
  const sources = findPrograms([path]).files.filter(({ language }) => language);
  const isFlat = sources.every(({ name }) => resolve(dirname(name)).replace(/[/\\]src$/, '') === resolve(path));
  const { programs } = codeAmong(sources.map(({ name, path }) => sourceFile(name.replaceAll('\\', '/'), path)));
  return isFlat && (programs.length === 1 || programs.some(({ main }) => hasUsualName(main.name)));
}

function asShellWords(paths: string[]): string {
  return paths.map(shellWord).join(' ');
}

function isSourceFile(path: string): boolean {
  return isSource(path) && !isFolder(path);
}

function isArchiveFile(path: string): boolean {
  return isArchive(basename(path)) && !isFolder(path);
}
