import { shellWord } from '../../../base/quoting.ts';
import { CONTEST, MiB } from '../../../core/input/limits.ts';
import { isFileAt } from '../../disk/paths.ts';
import { JAVA, type Language } from '../building/languages.ts';
import { isSource } from '../finding/file-kinds.ts';
import { isExecutable } from '../finding/program-files.ts';
import type { Command, Limits } from './command.ts';
import type { Runner } from './runner.ts';

/** A user's program, ready to run. */
export interface Program {
  runner: Runner;
  command: Command;
  limits: Limits;
  /** The compiler's warnings. */
  warnings: string[];
  /** For a program that we built, the folder that holds all of its files. */
  root?: string;
  /** The student's other files that were compiled with it. */
  builtWith?: string[];
}

export interface Allowance {
  timeLimit: number;
  /** In MiB. Without it, memory is only measured. */
  memoryLimit?: number;
}

const STARTS_JAVA = /(^|[\s/\\"])java(\.exe)?"?(\s|$)/;

/** A line for the shell, which runs in the user's own folder. */
export function fromCommand(runner: Runner, line: string, allowance: Allowance): Program {
  if (isSource(line) && isFileAt(line) && !isExecutable(line)) {
    throw new Error(
      `--run takes a command, and "${line}" is a source file. Use: late-for-work judge ${shellWord(line)} [TESTS]`,
    );
  }
  return programOf(runner, { words: line }, allowance, STARTS_JAVA.test(line) ? JAVA : undefined);
}

export function programOf(
  runner: Runner,
  command: Command,
  { timeLimit, memoryLimit }: Allowance,
  language?: Language,
): Program {
  const stack = memoryLimit ?? CONTEST.memoryLimit;
  const env = { ONLINE_JUDGE: 'true', ...language?.runVariables?.(stack, memoryLimit) };
  const bytes = ((memoryLimit ?? Infinity) + (language?.runtimeMegabytes ?? 0)) * MiB;
  const limits = { seconds: timeLimit, bytes, stackBytes: stack * MiB };
  return { runner, command: { ...command, env, variables: language?.variables }, limits, warnings: [] };
}
