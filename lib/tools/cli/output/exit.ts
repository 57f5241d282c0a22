import { visible } from '../../../base/quoting.ts';
import { errorOf } from '../../../base/thrown.ts';
import { wrappedFor } from './wrap.ts';

export const EXIT_OK = 0;
export const EXIT_ATTENTION = 1;
export const EXIT_ERROR = 2;

const FILE_ERRORS: Record<string, string> = {
  ENOENT: 'does not exist',
  EACCES: 'may not be used by this user',
  EPERM: 'may not be used by this user',
  EISDIR: 'is a folder, not a file',
  ENOTDIR: 'has a file in place of a folder',
  EEXIST: 'is in the way',
  ENAMETOOLONG: 'is too long a name',
  ENOSPC: 'does not fit on the disk',
  EDQUOT: 'does not fit in the disk quota',
  EFBIG: 'is over the limit on the size of a file',
  ELOOP: 'is a link that leads round in a loop',
  EROFS: 'is on a read-only disk',
};

/** Runs a command and sets the exit code. A thrown error is printed, and counts as a usage or environment error. */
export async function runCommand(command: () => Promise<number>): Promise<void> {
  try {
    process.exitCode = await command();
  } catch (error) {
    printError(errorMessageFor(errorOf(error)));
    process.exitCode = EXIT_ERROR;
  }
}

export function errorMessageFor({ code = '', path, message }: NodeJS.ErrnoException): string {
  if (path === undefined) return message;
  return `"${path}" ${FILE_ERRORS[code] ?? `could not be used (${code})`}.`;
}

/** Runs every step even if one throws, so that a failed report loses no other output. Rethrows the last error. */
export async function runAllSteps(...steps: (() => unknown)[]): Promise<void> {
  const faults: unknown[] = [];
  for (const step of steps) {
    try {
      await step();
    } catch (error) {
      faults.push(error);
    }
  }
  for (const fault of faults.slice(0, -1)) printError(errorMessageFor(errorOf(fault)));
  if (faults.length > 0) throw faults.at(-1);
}

/** Writes to standard error. Ignores a closed pipe, so that the command can still write its files. */
export function printError(message: string): void {
  writeErrors([message]);
}

/** Like `printError`, but resolves only once the system has the text. While a pipe is full, Node holds text back. */
export function printErrorsAndWait(messages: string[]): Promise<void> {
  return new Promise((resolve) => (messages.length > 0 ? writeErrors(messages, () => resolve()) : resolve()));
}

function writeErrors(messages: string[], written?: () => void): void {
  const { stderr } = process;
  if (stderr.listenerCount('error') === 0) stderr.on('error', () => {});
  const lines = messages.flatMap((message) => wrappedFor(stderr, visible(message)));
  stderr.write(`${lines.join('\n')}\n`, written);
}

/** Writes to standard output. Ignores EPIPE, which a reader such as `head` causes. */
export function print(text: string): Promise<void> {
  return new Promise((resolve, reject) => {
    const done = (error?: NodeJS.ErrnoException | null): void =>
      error && error.code !== 'EPIPE' ? reject(error) : resolve();
    process.stdout.once('error', done).write(text, done);
  });
}

const SIGNALS = { SIGHUP: 1, SIGINT: 2, SIGQUIT: 3, SIGTERM: 15 };

/**
 * On Ctrl-C or a similar signal, calls `last` and exits. A second signal exits at once. Returns a function that removes
 * the handlers.
 */
export function onInterrupt(last: () => Promise<void> | void): () => void {
  let interrupted = false;
  const handle = async (signal: keyof typeof SIGNALS): Promise<void> => {
    const again = interrupted;
    interrupted = true;
    try {
      if (!again) await last();
    } finally {
      process.exit(128 + SIGNALS[signal]);
    }
  };
  for (const signal of Object.keys(SIGNALS)) process.on(signal, handle);
  return () => {
    for (const signal of Object.keys(SIGNALS)) process.off(signal, handle);
  };
}

/**
 * While `work` runs, Ctrl-C waits for the current synchronous step, and then exits in the ordinary way. So a file is not
 * cut off in mid-write, and the listeners for 'exit' can remove a draft.
 */
export async function withOrderlyExit<T>(work: () => Promise<T>): Promise<T> {
  const forget = onInterrupt(() => {});
  try {
    return await work();
  } finally {
    forget();
  }
}
