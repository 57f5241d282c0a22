/** What is run, under which limits, and what came of it. */
import { availableParallelism } from 'node:os';
import { MiB } from '../../../core/input/limits.ts';

export interface Command {
  /** A program and its arguments, or one line for the shell. */
  words: string[] | string;
  cwd?: string;
  env?: Record<string, string>;
  /** For the sandbox: writable folders, extra readable folders, and the environment variables to pass through. */
  mayWrite?: string[];
  mayRead?: string[];
  variables?: string[];
}

export interface Limits {
  seconds: number;
  /** Infinity for none. */
  bytes: number;
  stackBytes: number;
}

export interface Execution {
  /** It ended with a code, or on a signal. */
  code: number | null;
  signal: string | null;
  exceeded?: 'time' | 'memory' | 'output' | null;
  seconds: number;
  /** Undefined without a supervisor, and `seconds` is then wall-clock time. */
  peakBytes?: number;
  /** The deepest that a main thread's stack was seen to be. */
  stackBytes?: number;
  output: string;
  /** Its standard error, less the middle if that is long. */
  errors: string;
}

/** Thrown when the command cannot be started. That is not a verdict on the program. */
export class StartError extends Error {}

export const MAX_OUTPUT_BYTES = MiB;
/** This much is kept of each end of standard error. */
export const KEPT_ERROR_BYTES = 128 * 1024;
/** The wrapper shell's $0. Its error messages start with this, which tells them from the program's. */
export const SHELL_NAME = 'late-for-work';

/**
 * The argv that starts a command on POSIX. Memory is measured rather than limited, since Java, Node and sanitizers
 * reserve far more than they use. The CPU limit is only a backstop, in case the supervising process dies.
 */
export function underShell({ words }: Command, { seconds, stackBytes }: Limits): string[] {
  const stack = `ulimit -S -s ${Math.floor(stackBytes / 1024)} || ulimit -S -s "$(ulimit -H -s)"`;
  const time = `ulimit -t ${Math.ceil(seconds * availableParallelism()) + 5}`;
  const script = `{ ${stack}; ulimit -c 0; ${time}; } 2>/dev/null; exec "$@"`;
  const args = typeof words === 'string' ? ['/bin/sh', '-c', words, SHELL_NAME] : words;
  return ['/bin/sh', '-c', script, SHELL_NAME, ...args];
}

/** The wrapper shell's error, if it could not start the command. A program's own exit code 127 does not count. */
export function shellStartError({ code, errors }: Execution): string | undefined {
  const last = errors.trimEnd().split('\n').at(-1) ?? '';
  const isOurs = (code === 126 || code === 127) && last.startsWith(`${SHELL_NAME}: `);
  return isOurs ? last.replace(/^[^:]*: ((line )?\d+: )?(exec: )?/, '') : undefined;
}
