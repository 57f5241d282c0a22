/** Groups a class's files by student. */
import { join } from 'node:path';
import { groupBy } from '../../../base/lists.ts';
import { excerpt } from '../../../base/quoting.ts';
import { fileOf, foldersAbove } from '../../../batch/grading/names/family.ts';
import { isArchive } from '../../../batch/grading/names/kinds.ts';
import { naturally } from '../../../batch/grading/names/letter-case.ts';
import { isSourceOrHeader } from './file-kinds.ts';
import { type HandedFile, sourcesAmong } from './handed-in.ts';
import { startOf } from './program-files.ts';
import { codeAmong, hasUsualName } from './programs.ts';
import { type Identity, readPath, SITES, type Site, type SiteFile } from './sites.ts';

export interface Student extends Identity {
  /** The name of their folder, archive or file. */
  entry: string;
  /** The display path that their files' names are relative to. It may be inside an archive. */
  home: string;
  /** Under the names that the student gave them. */
  files: HandedFile[];
  /** Why it is not known which files count. */
  problem?: string;
  /** Why a failure might not be the student's fault. */
  doubt?: string;
}

interface Roster {
  /** The course site, if one was recognised. */
  site?: string;
  /** In natural order. */
  students: Student[];
}

/** How the reports of `judge` begin, and what `--save` puts in each student's folder. */
const OUR_REPORT = /^\ufeffprogram,verdict,passed,tests,|^<!doctype html>.*<title>.*: Judged on \d/s;
const OUR_SAVED_FILE = /\/.+\/(smallest\.(in|ans|html)|compiler\.txt)$/;

/** `path` is the class's, as the user typed it. */
export function studentsAmong(all: HandedFile[], path: string): Roster {
  const files = all.filter((file) => !isOurs(file));
  const inOrder = (students: Student[]): Student[] =>
    students.sort((a, b) => naturally(a.name, b.name) || naturally(a.id, b.id));
  for (const site of SITES) {
    const parsed = files.map((file) => readPath(site, file));
    const fitting = parsed.filter((each) => each !== undefined);
    if (fitting.length === 0 || site.isSure?.(fitting, files) === false) continue;
    const identify = site.identifier?.(files);
    const bySite = [...groupBy(fitting, ({ student }) => student.replace(/(^|_)LATE_/, '$1')).values()];
    const students = bySite.map((own) => studentOf(site, own, path, identify?.(own)));
    const others = files.filter((file, i) => !parsed[i] && !site.ownFile?.test(fileOf(file.name)));
    const shared = new Set(fitting.flatMap(({ above }) => foldersAbove(above)));
    return { site: site.name, students: inOrder([...students, ...byEntry(others, path, shared)]) };
  }
  return { students: inOrder(unwrapped(files, path)) };
}

function isOurs({ name, path }: HandedFile): boolean {
  if (OUR_SAVED_FILE.test(name)) return true;
  return /\.(csv|html?)$/i.test(name) && path !== undefined && OUR_REPORT.test(startOf(path, 1024).toString());
}

function studentOf(site: Site, own: SiteFile[], path: string, known?: Partial<Identity>): Student {
  const [first] = own;
  const timeOf = ({ attempt = '' }: SiteFile): number => site.timeOf?.(attempt) ?? 0;
  const latest = own.reduce((a, b) => (timeOf(b) > timeOf(a) ? b : a));
  const counting = own.filter(({ attempt, file }) => attempt === latest.attempt && file.name !== '');
  // A student who is in two of the class's folders keeps both sets of files apart.
  const isSpread = counting.some(({ above }) => above !== latest.above);
  const named = counting.map(({ above, file }) => (isSpread ? { ...file, name: above + file.name } : file));
  const files = site.restore?.(named) ?? named;
  const entry = own.every((each) => each.entry === first.entry) ? first.entry : first.student;
  const student: Student = {
    id: known?.id ?? first.id,
    name: known?.name ?? first.name ?? first.id,
    entry,
    home: join(path, latest.above, entry),
    files,
  };

  const earlier = own.filter(({ attempt }) => attempt !== latest.attempt);
  if (earlier.length > 0 && own.some((each) => Number.isNaN(timeOf(each)))) {
    student.problem = `It is not known which attempt is the latest, of ${excerpt(latest.attempt ?? '', 40)} and others.`;
  }
  const names = new Set(files.map(({ name }) => name));
  const dropped = earlier.find(({ file }) => isSourceOrHeader(file.name) && !names.has(file.name));
  if (dropped && site.hasPartialAttempts) {
    student.doubt = `Only an earlier attempt has ${excerpt(dropped.file.name, 60)}.`;
  }
  return student;
}

/** Each folder, archive or file at the top is one student's. The `shared` folders hold several, and are looked into. */
function byEntry(files: HandedFile[], path: string, shared = new Set<string>()): Student[] {
  const entryOf = (name: string): string => foldersAbove(name).find((folder) => !shared.has(folder)) ?? name;
  const entries = groupBy(
    files.filter(({ name }) => !shared.has(name)),
    ({ name }) => entryOf(name),
  );
  return [...entries].map(([start, own]) => {
    const entry = start.replace(/\/$/, '');
    const folder = foldersAbove(start).at(-1) ?? '';
    const below = own.map((file) => ({ ...file, name: file.name.slice(folder.length) }));
    return { id: entry, name: entry, entry, home: join(path, folder), files: below.filter(({ name }) => name !== '') };
  });
}

/** If the top has only one entry, that is either one student, or it wraps them all. */
function unwrapped(files: HandedFile[], path: string): Student[] {
  const students = byEntry(files, path);
  const [only] = students;
  return students.length === 1 && !isOneStudent(only.files) ? unwrapped(only.files, only.home) : students;
}

/** Returns false when unsure, since a student who is split up shows in the rows, and students who are merged do not. */
function isOneStudent(all: HandedFile[]): boolean {
  const files = all.filter(({ name }) => !name.endsWith('/'));
  if (all.some(({ name }) => name.endsWith('/') && isArchive(name.slice(0, -1)))) return false;
  if (files.length <= 1 && !files[0]?.name.includes('/')) return true;
  const [program, ...others] = codeAmong(sourcesAmong(files).sources).programs;
  if (program === undefined || others.length > 0) return false;
  const { name } = program.main;
  return name.startsWith('src/') || (!name.includes('/') && hasUsualName(name));
}
