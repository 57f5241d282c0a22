/** What Windows needs, in place of a POSIX shell, process groups and signals. */
import { type ChildProcess, type SpawnOptions, spawn, spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import which from 'which';
import { excerpt } from '../../../base/quoting.ts';
import { type Command, StartError } from './command.ts';

/** cmd.exe's built-in commands, and the syntax that can start a line. */
const BUILT_IN = /^([(@<>]|(call|cd|chdir|copy|del|dir|echo|exit|for|if|path|pushd|rem|set|start|type)\b)|%/i;
const PROGRAM_OF_LINE = /^\s*(?:"([^"]*)"|([^\s&|<>]*))/;
const TASKKILL_MS = 5000;

export const STACK_OVERFLOW_CODE = 0xc00000fd;
const FIRST_CRASH_CODE = 0xc0000000;
const CRASHES = new Map([
  [0xc0000005, 'an access violation'],
  [0xc000001d, 'an illegal instruction'],
  [0xc0000094, 'a division by zero'],
  [0xc0000095, 'an integer overflow'],
  [STACK_OVERFLOW_CODE, 'a stack overflow'],
  [0xc0000135, 'a missing DLL'],
  [0xc0000374, 'a corrupted heap'],
  [0xc0000409, 'an abort or a buffer overrun'],
]);

/**
 * Looks the program up first, since cmd.exe's "not found" message is localised.
 * @throws StartError
 */
export function startOnWindows({ words }: Command, options: SpawnOptions & { cwd?: string }): ChildProcess {
  const isLine = typeof words === 'string';
  const name = isLine ? firstWordOf(words) : words[0];
  const path = which.sync(/[/\\]/.test(name) ? resolve(options.cwd ?? '', name) : name, { nothrow: true });
  if (path === null && !(isLine && BUILT_IN.test(words.trim().split(/\s/)[0]))) {
    throw new StartError(`The command could not be started: ${excerpt(name, 200)} was not found.`);
  }
  if (isLine) return spawn(words, { ...options, shell: true });
  const file = resolve(path ?? name);
  if (/\.(bat|cmd)$/i.test(file)) return startBatchFile([file, ...words.slice(1)], options);
  return spawn(file, words.slice(1), options);
}

/** Only cmd.exe runs a .bat. Each word reaches it in a variable, so that a name with & or % in it stays text. */
function startBatchFile(words: string[], options: SpawnOptions): ChildProcess {
  const variables = Object.fromEntries(words.map((word, i) => [`LATE_FOR_WORK_${i}`, word]));
  const line = Object.keys(variables)
    .map((name) => `"%${name}%"`)
    .join(' ');
  return spawn(line, { ...options, env: { ...options.env, ...variables }, shell: true });
}

function firstWordOf(line: string): string {
  const [, quoted, bare] = PROGRAM_OF_LINE.exec(line) ?? [];
  return quoted ?? bare;
}

/** Only taskkill ends a process's children too. Should it fail, the process itself is still ended. */
export function killOnWindows(child: ChildProcess): void {
  spawnSync('taskkill', ['/pid', String(child.pid), '/t', '/f'], { stdio: 'ignore', timeout: TASKKILL_MS });
  child.kill();
}

/** Such as "crashed with an access violation (0xC0000005)". No POSIX exit code is that large. */
export function crashIn(code: number | null): string | undefined {
  if (code === null || code < FIRST_CRASH_CODE || code >= FIRST_CRASH_CODE + 0x10000) return undefined;
  return `crashed with ${CRASHES.get(code) ?? 'an exception'} (0x${code.toString(16).toUpperCase()})`;
}
