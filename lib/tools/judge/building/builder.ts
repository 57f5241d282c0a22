import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, extname, join, resolve, sep } from 'node:path';
import { IS_WINDOWS } from '../../../base/platform.ts';
import { excerpt } from '../../../base/quoting.ts';
import { MiB } from '../../../core/input/limits.ts';
import { isSourceOrHeader } from '../finding/file-kinds.ts';
import { mayExecute, type ProgramFile } from '../finding/program-files.ts';
import { type Command, type Execution, type Limits, StartError } from '../running/command.ts';
import { withTemporaryFolder } from '../running/isolation.ts';
import type { Processors } from '../running/processors.ts';
import { type Allowance, type Program, programOf } from '../running/program.ts';
import type { Runner } from '../running/runner.ts';
import { reserveStack } from '../running/stack.ts';
import { TemporaryFolderError } from '../running/temporary-folder.ts';
import { firstError, fromFirstError, warningsIn } from './compiler-output.ts';
import { Headers } from './headers.ts';
import { BINARY, CPP, type Language, type Source } from './languages.ts';
import { readSource, type SourceText } from './source-text.ts';

/** Thrown when a program does not compile. The message is the compiler's output. */
export class CompileError extends Error {
  override readonly name = 'CompileError';
  /** The student's other files, if the error is the same with and without them. */
  builtWith: string[] = [];
}

interface Build {
  built: Execution;
  /** The compiler's output. */
  compilerOutput: string;
  builtWith: string[];
}

const BUILDING: Limits = { seconds: 120, bytes: Infinity, stackBytes: 64 * MiB };
const DISK_FULL = /No space left on device|Disk quota exceeded|File size limit exceeded|File too large/i;
/** A template error can run to megabytes. */
const KEPT_CHARACTERS = 32 * 1024;

/** Builds programs from source files, in parallel. */
export class Builder {
  readonly #runner: Runner;
  readonly #processors: Processors;
  readonly #allowance: Required<Allowance>;
  readonly #headers: Headers;
  #nodeCopy: string | undefined;
  #cache: string | undefined;

  constructor(runner: Runner, processors: Processors, allowance: Required<Allowance>, files: ProgramFile[]) {
    this.#runner = runner;
    this.#processors = processors;
    this.#allowance = allowance;
    this.#headers = new Headers(runner.folder, files, async (words) => {
      const { code } = await this.#run({ words, mayWrite: [this.#headers.home], variables: CPP.variables });
      return code === 0;
    });
  }

  /** @throws CompileError if the program is at fault, and any other error if the machine is. */
  async build(file: ProgramFile): Promise<Program> {
    const { name, language } = file;
    if (!language) return programOf(this.#runner, { words: [resolve(name)] }, this.#allowance);

    const root = this.#newFolder();
    const source = await this.#copy(file, language, root);
    const { built, compilerOutput, builtWith } = await this.#compileWithCompanions(file, language, source, root);

    const { folder } = source;
    const binary = join(folder, BINARY);
    if (existsSync(binary) && !mayExecute(binary)) throw new TemporaryFolderError('does not let programs run (noexec)');
    if (IS_WINDOWS && existsSync(binary)) reserveStack(binary, source.megabytes * MiB);
    const command = { words: language.run(source, built.output), cwd: folder };
    return {
      ...programOf(this.#runner, command, this.#allowance, language),
      warnings: structuredClone(warningsIn(compilerOutput)),
      root,
      builtWith,
    };
  }

  /** Tries each set of companions in turn. @throws if none works. */
  async #compileWithCompanions(file: ProgramFile, language: Language, source: Source, root: string): Promise<Build> {
    const failures: Build[] = [];
    for (const builtWith of file.project?.companions ?? [[]]) {
      const built = await this.#compile(
        language,
        { ...source, others: builtWith.map((name) => join(root, name)) },
        root,
      );
      const compilerOutput = compilerOutputOf(built, source.folder).replaceAll(root + sep, '');
      if (built.code === 0) return { built, compilerOutput, builtWith };
      if (built.exceeded === 'time') throw new CompileError(`The compiler took over ${BUILDING.seconds} s.`);
      failures.push({ built, compilerOutput, builtWith });
    }
    const [{ compilerOutput, builtWith }] = failures;
    const error = await this.#blame(file, language, compilerOutput);
    const causes = new Set(failures.map((failure) => firstError(fromFirstError(failure.compilerOutput))));
    if (error instanceof CompileError && causes.size === 1) error.builtWith = builtWith;
    throw error;
  }

  #newFolder(): string {
    const root = this.#runner.folder.newPath();
    this.#runner.folder.write('{}', join(root, 'package.json')); // so that no parent package.json sets the module type
    return root;
  }

  /** Copies a program below `root`. A student's other files go around it, as they were handed in. */
  async #copy(file: ProgramFile, language: Language, root: string): Promise<Source> {
    const { project } = file;
    const write = ({ bytes, text, isUnicode }: SourceText, path: string): string =>
      this.#runner.folder.write(!isUnicode && language.takesAnyBytes?.(text) ? bytes : text, path);
    const homes = new Set<string>();
    for (const { name, path } of project?.others ?? []) {
      const copy = join(root, name);
      if (isSourceOrHeader(name)) homes.add(dirname(write(readSource(path), copy)));
      else this.#runner.folder.write(readFileSync(path), copy);
    }

    const main = readSource(file.path);
    const extension = extname(file.name);
    const name = language.rename?.(main.text) ?? basename(file.name, extension) + extension.toLowerCase();
    const folder = project ? dirname(join(root, project.main)) : root;
    return {
      folder,
      name,
      text: main.text,
      path: write(main, join(folder, name)),
      home: project ? folder : resolve(dirname(String(file.path))),
      others: [],
      headerFlags: [...(await this.#headers.flagsFor(file)), ...[...homes].flatMap((home) => ['-idirafter', home])],
      megabytes: this.#allowance.memoryLimit,
      node: () => this.#nodeWithLargeStack(),
    };
  }

  /** node.exe has a stack of 8 MB, so programs run on a copy that has more. */
  #nodeWithLargeStack(): string {
    if (IS_WINDOWS && this.#nodeCopy === undefined) {
      const { folder } = this.#runner;
      this.#nodeCopy = folder.write(readFileSync(process.execPath), join(folder.newPath(), 'node.exe'));
      reserveStack(this.#nodeCopy, this.#allowance.memoryLimit * MiB);
    }
    return this.#nodeCopy ?? process.execPath;
  }

  async #compile(language: Language, source: Source, root: string): Promise<Execution> {
    const words = language.build(source);
    const env = { ...language.buildVariables };
    const mayWrite = [root];
    // The user's own cache cannot be written in the sandbox, and a fresh one for each build would be slow.
    if (language.cacheVariable && this.#runner.isConfining) {
      this.#cache ??= this.#runner.folder.makeFolder();
      env[language.cacheVariable] = this.#cache;
      mayWrite.push(this.#cache);
    }
    try {
      return await this.#run({ words, env, mayWrite, mayRead: [this.#headers.home], variables: language.variables });
    } catch (error) {
      if (!(error instanceof StartError)) throw error;
      throw new Error(`Judging ${language.name} needs ${words[0]}, which was not found. Install it, or use --run.`);
    }
  }

  /** Returns a CompileError, unless the machine is at fault: the disk is full, or a known-good sample fails too. */
  async #blame(file: ProgramFile, language: Language, compilerOutput: string): Promise<Error> {
    if (DISK_FULL.test(compilerOutput) && !DISK_FULL.test(readSource(file.path).text))
      return new TemporaryFolderError('is full');
    const root = this.#newFolder();
    const name = `sample${language.extensions[0]}`;
    const sample = await this.#copy(
      { name, path: this.#runner.folder.write(language.sample, join(root, name)) },
      language,
      root,
    );
    const built = await this.#compile(language, sample, root);
    if (built.code !== 0) {
      const [tool] = language.build(sample);
      const words = excerpt(compilerOutputOf(built, sample.folder).replace(/\s+/g, ' '), 300);
      const advice = this.#runner.isConfining ? ' Or the sandbox is in its way, which --no-sandbox would show.' : '';
      return new Error(
        `${tool} fails even on a right ${language.name} program, so it is too old, broken or given wrong flags: ${words}.${advice}`,
      );
    }
    const advice = await this.#headers.adviceOn(file);
    const message = [advice ?? [], fromFirstError(compilerOutput)].flat().join('\n\n');
    return new CompileError(structuredClone(message.slice(0, KEPT_CHARACTERS)));
  }

  async #run(command: Command): Promise<Execution> {
    const { folder } = this.#runner;
    const temporary = folder.makeFolder();
    const apart = { ...withTemporaryFolder(command, temporary), mayWrite: [...(command.mayWrite ?? []), temporary] };
    return this.#processors.one(() => this.#runner.execute(apart, BUILDING)).finally(() => folder.remove(temporary));
  }
}

function compilerOutputOf({ errors, output }: Execution, folder: string): string {
  return (errors + output).replaceAll(folder + sep, '').trim();
}
