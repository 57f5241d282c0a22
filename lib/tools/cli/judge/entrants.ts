/** Finds what to judge: a command, a class, or the programs at some paths. */
import { readdirSync } from 'node:fs';
import { shellWord } from '../../../base/quoting.ts';
import { isArchive } from '../../../batch/grading/names/kinds.ts';
import { isFolder } from '../../disk/paths.ts';
import { EXPECTING_FOLDERS, expectingFolderOf } from '../../judge/expectations.ts';
import { isClutterByName } from '../../judge/finding/clutter.ts';
import { mayBeOtherLanguage } from '../../judge/finding/file-kinds.ts';
import { filesOfClass } from '../../judge/finding/handed-in.ts';
import { type FoundPrograms, findPrograms, noProgram, type ProgramFile } from '../../judge/finding/program-files.ts';
import { studentsAmong } from '../../judge/finding/students.ts';
import type { AboutClass } from '../../judge/report/program-record.ts';
import type { Runner } from '../../judge/running/runner.ts';
import type { Standing } from '../../judge/standing.ts';
import { type Submission, submissionOf } from '../../judge/submission.ts';
import { printError } from '../output/exit.ts';
import type { Naming } from './arguments.ts';

export interface Entrant {
  standing: Standing;
  /** None for a command, or where there is no program to run. */
  file?: ProgramFile;
}

export interface Entrants {
  entrants: Entrant[];
  skipped: FoundPrograms['skipped'];
  /** Whether to print a table. It is true for any folder, even one with a single program. */
  isMany: boolean;
  /** With `--class`, the table has a row per submission rather than per entrant. */
  submissions?: Submission[];
  aboutClass?: AboutClass;
}

const CANNOT_RUN = 'It is in no language that we judge, or it cannot be read.';

/** `ours` are the paths of the tests and of this command's output. They are left out of the class, and sandboxed. */
export async function findClass(
  path: string,
  ours: string[],
  wantsSandbox: boolean,
  runner: Runner,
): Promise<Entrants> {
  const files = await filesOfClass(path, ours, runner.folder);
  const { site = null, students } = studentsAmong(files, path);
  if (students.length === 0) throw new Error(`"${path}" holds no student.`);
  // A link may lead out of the class's folder.
  const linked = files.flatMap((file) => (file.path ? String(file.path) : []));
  const sandbox = wantsSandbox && (await runner.confine([path, ...linked, ...ours]));
  const submissions = students.map((student) => submissionOf(student, sandbox));
  const entrants = submissions.flatMap(({ programs }) => programs);
  return { entrants, skipped: [], isMany: true, submissions, aboutClass: { site, sandbox } };
}

export function findEntrants(paths: string[], options: Naming & { expect?: boolean }): Entrants {
  if (options.run !== undefined) {
    return { entrants: [{ standing: { program: options.run } }], skipped: [], isMany: false };
  }
  const found = findPrograms(paths);
  const [first] = paths;
  if (options.expect) return withExpectations(found);
  const looksLikeClass = paths.find(isLikeClass);
  if (looksLikeClass !== undefined) {
    printError(
      `If each entry of "${looksLikeClass}" is one student's, give it as --class ${shellWord(looksLikeClass)}, and each gets exactly one row.`,
    );
  }
  if (found.files.length === 0) {
    if (!isFolder(first)) throw noProgram(first);
    throw new Error(`"${first}" is a folder with no program in it. Give the program first, and then its tests.`);
  }
  const entrants = found.files.map((file) => ({ standing: { program: file.name }, file }));
  return { entrants, skipped: found.skipped, isMany: isFolder(first) || paths.length > 1 };
}

function withExpectations({ files, skipped }: FoundPrograms): Entrants {
  const isExpecting = ({ name }: { name: string }): boolean => expectingFolderOf(name) !== undefined;
  const standingOf = (program: string): Standing => ({ program, expected: expectingFolderOf(program) });
  const programs = files.filter(isExpecting).map((file) => ({ standing: standingOf(file.name), file }));
  if (programs.length === 0) {
    throw new Error(`--expect found no program in a folder named ${EXPECTING_FOLDERS.join(', ')}.`);
  }
  // A solution in an unsupported language is reported as not judged, since its expected verdict was never checked.
  const unrun = skipped.filter((file) => isExpecting(file) && mayBeSolution(file));
  const unjudged = unrun.map(({ name }) => ({ standing: { ...standingOf(name), unjudged: CANNOT_RUN } }));
  const unexpecting = files
    .filter((file) => !isExpecting(file))
    .map(({ name }) => ({ name, reason: 'no-expectation' as const }));
  return {
    entrants: [...programs, ...unjudged],
    skipped: [...unexpecting, ...skipped.filter((file) => !unrun.includes(file))],
    isMany: true,
  };
}

function mayBeSolution({ name, reason }: FoundPrograms['skipped'][number]): boolean {
  return reason === 'unreadable' || (reason === 'not-a-program' && mayBeOtherLanguage(name));
}

/** Whether the path looks like a class: a folder that holds an archive, or several folders. */
function isLikeClass(path: string): boolean {
  if (!isFolder(path)) return false;
  const entries = readdirSync(path, { withFileTypes: true });
  const folders = entries.filter((entry) => entry.isDirectory() && !isClutterByName(`${entry.name}/`));
  if (folders.some(({ name }) => EXPECTING_FOLDERS.includes(name))) return false;
  return folders.length > 1 || entries.some(({ name }) => isArchive(name));
}
