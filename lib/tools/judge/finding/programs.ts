/** Finds which of a student's source files are entry points, and which other files each needs. */
import type { PathLike } from 'node:fs';
import { extname } from 'node:path';
import { fileOf, folderOf } from '../../../batch/grading/names/family.ts';
import { naturally } from '../../../batch/grading/names/letter-case.ts';
import { JAVA, type Language, languageOf } from '../building/languages.ts';
import { codeOf, readSource } from '../building/source-text.ts';
import { importsOf, includesOf } from './imports.ts';

export interface SourceFile {
  name: string;
  path: PathLike;
  /** None for a header. */
  language?: Language;
  text: string;
}

export interface StudentProgram {
  main: SourceFile;
  /** `main`, and the files that it imports or includes, directly or not. */
  reached: string[];
  /** The sets of other files to compile it with, tried in order until one works. */
  companions: string[][];
}

export interface Code {
  /** The files that have to be part of some program. */
  counted: SourceFile[];
  /** One that is named "main" or "solution" comes first. */
  programs: StudentProgram[];
}

const USUAL_NAME = /^(main|solution)$/i;
const UNIT_TEST = /^([Tt]ests?($|_)|Test[A-Z])|[_.](tests?|spec)$|[a-z]Tests?$/;
/** What comes with a project: its tests, its documentation, and what builds it. */
const ACCESSORY = /(^|\/)(tests?|docs?)\/|(^|\/)(setup|conftest)\.py$/i;
const READS_INPUT =
  /\b(stdin|Stdin|cin|scanf|getchar|input\(|open\(0|System\.in|Console\.(In|Read)|readln|readLine|Scan)|readFileSync\(0/;
/** A guard that shows that an imported script is also meant to be run. */
const RUN_GUARD = /__name__\s*==\s*['"]__main__|require\.main\s*===?\s*module/;

export function sourceFile(name: string, path: PathLike): SourceFile {
  return { name, path, language: languageOf(extname(name)), text: readSource(path).text };
}

export function hasUsualName(name: string): boolean {
  return USUAL_NAME.test(stemOf(name));
}

export function codeAmong(sources: SourceFile[]): Code {
  const written = sources.filter(({ language, text }) => language && text.trim() !== '');
  const proper = written.filter((file) => !isAccessory(file));
  const counted = proper.length > 0 ? proper : written;
  const imports = new Map(sources.map((file) => [file, importedBy(file, sources)]));
  const imported = new Set(counted.flatMap((file) => imports.get(file) ?? []));
  const starters = counted.filter((file) => {
    const entryPoint = file.language?.entryPoint;
    return entryPoint ? entryPoint.test(codeOf(file.text)) : !imported.has(file) || RUN_GUARD.test(file.text);
  });

  const programOf = (main: SourceFile): StudentProgram => {
    const named = new Set([main]);
    for (const file of named) for (const other of imports.get(file) ?? []) named.add(other);
    if (!main.language?.isLinked) return { main, reached: namesOf([...named]), companions: [[]] };
    // A file that is included as text must not be compiled a second time.
    const included = new Set([...named].flatMap(({ text }) => includesOf(text)));
    const isInMain = (file: SourceFile): boolean => file === main || included.has(fileOf(file.name));
    const mayBeLinked = (file: SourceFile): boolean =>
      file.language === main.language && !isInMain(file) && (main.language === JAVA || !starters.includes(file));
    const all = counted.filter(mayBeLinked);
    const needed = all.filter((file) => named.has(file));
    const companions = needed.length < all.length ? [all, needed] : [all];
    return { main, reached: namesOf([...named].filter(isInMain)), companions: companions.map(namesOf) };
  };
  const rank = ({ name }: SourceFile): number => Number(!hasUsualName(name));
  const inOrder = starters.toSorted((a, b) => rank(a) - rank(b) || naturally(a.name, b.name));
  return { counted, programs: inOrder.map(programOf) };
}

/** A file that reads standard input may be a solution, whatever its name. */
function isAccessory({ name, text }: SourceFile): boolean {
  return (ACCESSORY.test(name) || UNIT_TEST.test(stemOf(name))) && !READS_INPUT.test(text);
}

/** Where a name fits several files, as in "road.py" and "old/road.py", the one beside the importer is meant. */
function importedBy(importer: SourceFile, sources: SourceFile[]): SourceFile[] {
  const imports = importsOf(importer.text);
  const isRelated = ({ language }: SourceFile): boolean =>
    !language || !importer.language || language === importer.language;
  const fitting = sources.filter((file) => file !== importer && isRelated(file) && imports(file.name));
  const beside = new Set(namesOf(fitting));
  return fitting.filter(({ name }) => {
    const sibling = folderOf(importer.name) + fileOf(name);
    return name === sibling || !beside.has(sibling) || stemOf(name) === '__init__';
  });
}

function namesOf(files: SourceFile[]): string[] {
  return files.map(({ name }) => name);
}

function stemOf(name: string): string {
  return fileOf(name).replace(/\.[^.]*$/, '');
}
