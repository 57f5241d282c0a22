/** What there is to judge of one student's files. */
import { join } from 'node:path';
import { groupBy } from '../../base/lists.ts';
import { excerpt } from '../../base/quoting.ts';
import { naturally } from '../../batch/grading/names/letter-case.ts';
import { codeOf } from './building/source-text.ts';
import { isSourceOrHeader, mayBeOtherLanguage } from './finding/file-kinds.ts';
import { type HandedFile, MOST_DATA_BYTES, sourcesAmong } from './finding/handed-in.ts';
import type { ProgramFile } from './finding/program-files.ts';
import { codeAmong, type SourceFile } from './finding/programs.ts';
import type { Student } from './finding/students.ts';
import type { Standing } from './standing.ts';

export interface Submission {
  student: Student;
  programs: { name: string; file: ProgramFile; standing: Standing }[];
  /** The source files that no program reaches by itself. Each has to be in some program's build. */
  unreached: string[];
  /** Why there can be no score, whatever the programs do. */
  problems: string[];
  /** Why a failure might not be the student's fault. */
  doubts: string[];
  hasData: boolean;
}

const SHOWN_NAMES = 4;
const MOST_DATA_FILES = 200;
/** The sandbox denies these folders, and a program that uses one may fail silently. */
const SHARED_FOLDER = /["'](\/tmp|\/var\/tmp|\/dev\/shm)\b/;

export function submissionOf(student: Student, isConfined: boolean): Submission {
  const files = student.files.filter(({ name, fault }) => fault || !name.endsWith('/'));
  const { sources, unseen } = sourcesAmong(files);
  const { counted, programs } = codeAmong(sources);
  const { taken, left } = dataAmong(files);
  const foreign = files.filter(({ name, fault }) => !fault && mayBeOtherLanguage(name));
  const code = files.filter(({ name }) => isSourceOrHeader(name));
  const repeated = [...groupBy(code, ({ name }) => name).values()].flatMap((copies) => copies.slice(1));

  const problems = student.problem ? [student.problem] : [];
  if (unseen.length > 0) problems.push(`${listed(unseen.slice(0, 1))} could not be examined. ${unseen[0].fault}`);
  if (repeated.length > 0) problems.push(`${listed(repeated)} came more than once.`);
  if (foreign.length > 0) problems.push(`${listed(foreign)} may be code, in a language that we do not judge.`);
  if (programs.length === 0 && problems.length === 0) problems.push(whyNoProgram(counted, files));

  const doubts = student.doubt ? [student.doubt] : [];
  if (left.length > 0) doubts.push(`It ran without ${listed(left)}, since that is a link or too much data.`);
  const ambiguous = counted.filter(hasSeveralEntryPoints);
  if (ambiguous.length > 0) doubts.push(`${listed(ambiguous)} has several entry points, and only one was run.`);
  const sharing = counted.filter(({ text }) => isConfined && SHARED_FOLDER.test(text));
  if (sharing.length > 0)
    doubts.push(`${listed(sharing)} names a shared folder, in which the sandbox lets it write nothing.`);

  const reached = new Set(programs.flatMap((program) => program.reached));
  return {
    student,
    programs: programs.map(({ main, companions }) => {
      const others = [...sources.filter((file) => file !== main), ...taken].map(({ name, path = '' }) => ({
        name,
        path,
      }));
      const name = join(student.home, main.name);
      const file = { name, path: main.path, language: main.language, project: { main: main.name, others, companions } };
      return { name: main.name, file, standing: { program: name } };
    }),
    unreached: counted.map(({ name }) => name).filter((name) => !reached.has(name)),
    problems,
    doubts,
    hasData: taken.length > 0,
  };
}

/** Such as '"a.py", "b.py"'. */
export function listed(files: { name: string }[]): string {
  const names = files.map(({ name }) => name).sort(naturally);
  const shown = names.slice(0, SHOWN_NAMES).map((name) => excerpt(name, 60));
  return shown.join(', ') + (names.length > SHOWN_NAMES ? ' and more' : '');
}

/** Takes the smallest files first, until the limits are met. */
function dataAmong(files: HandedFile[]): { taken: HandedFile[]; left: HandedFile[] } {
  const data = files.filter(({ name, fault }) => !fault && !isSourceOrHeader(name));
  const taken: HandedFile[] = [];
  const left: HandedFile[] = [];
  let bytes = 0;
  for (const file of data.sort((a, b) => (a.size ?? 0) - (b.size ?? 0))) {
    bytes += file.size ?? 0;
    const fits = file.path !== undefined && bytes <= MOST_DATA_BYTES && taken.length < MOST_DATA_FILES;
    (fits ? taken : left).push(file);
  }
  return { taken, left };
}

function whyNoProgram(code: SourceFile[], files: HandedFile[]): string {
  if (code.length > 0) return `There is no entry point, such as main, in ${listed(code)}.`;
  return files.length > 0 ? `There is no program, only ${listed(files)}.` : 'Nothing was handed in.';
}

function hasSeveralEntryPoints({ language, text }: SourceFile): boolean {
  return language?.entryPoint !== undefined && codeOf(text).split(language.entryPoint).length > 2;
}
