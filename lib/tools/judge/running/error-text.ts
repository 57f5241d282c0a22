/** What a program wrote on its standard error, told apart from what its shell and its runtime added. */

import { anyOf } from '../../../base/patterns.ts';
import { signalName } from './supervisor.ts';

const SIGNAL_WORDS = [
  'Abort(ed| trap)',
  'Segmentation fault',
  'Bus error',
  'Floating.point exception',
  'Illegal instruction',
  'Trace.* trap',
  'Killed',
  'Terminated',
];
/** "sh: line 1: 4711 ", which bash puts first. */
const BASH_PLACE = '.*: line \\d+: +\\d+ +';
/** How a shell reports a signal, after the program's own output. */
const SHELL_REPORT = new RegExp(`^(${BASH_PLACE})?(${SIGNAL_WORDS.join('|')})\\b`);

const JAVA_OPTIONS = /^NOTE: Picked up JDK_JAVA_OPTIONS|^Picked up (_JAVA|JAVA_TOOL)_OPTIONS/;
const NODE_VERSION = /^Node\.js v\d/;
const RUST_HINT = /^note: run with `RUST_BACKTRACE/;
const NOISE = anyOf([JAVA_OPTIONS, NODE_VERSION, RUST_HINT]);

/** "    at main" and "    #0 0x4f". */
const FRAME = /^\s+(at |#\d+ 0x)/;
/** "ValueError: no road", where it is not indented. */
const EXCEPTION = /^(?=\S).*(error|exception|assert|panicked|terminate called)/;
const SANITIZER_SUMMARY = /^SUMMARY: \w+Sanitizer/;
const CAUSE = anyOf([EXCEPTION, SANITIZER_SUMMARY], 'i');
/** What follows a sanitizer's summary is a map of memory and its legend. */
const MEMORY_MAP = /^Shadow bytes around the buggy address:[\s\S]*/m;
const MOST_FRAMES = 3;

interface ErrorText {
  /** With all but the first frames of a stack trace left out. */
  lines: string[];
  /** The assertion or exception, or else the last line. */
  cause: string;
  /** The letters of the assertion or exception, which stay the same from one test to another. */
  kind: string;
  /** The signal that a shell between us and the program turned into an exit code. */
  signal?: string;
}

export function readErrors(errors: string, code: number | null): ErrorText {
  const all = errors
    .replace(MEMORY_MAP, '')
    .split(/\r?\n/)
    .filter((line) => line.trim() !== '' && !NOISE.test(line));
  const isSignal = code !== null && code > 128 && SHELL_REPORT.test(all.at(-1) ?? '');
  const signal = isSignal ? signalName(code - 128) : undefined;
  if (signal) all.pop();
  let frames = 0;
  const lines = all.filter((line) => {
    frames = FRAME.test(line) ? frames + 1 : 0;
    return frames <= MOST_FRAMES;
  });
  const at = lines.findLastIndex((line) => CAUSE.test(line));
  // C++ and Rust put the message on the line after.
  const goesOn = at >= 0 && (/panicked at .*:$/.test(lines[at]) || /^ +what\(\):/.test(lines[at + 1] ?? ''));
  const told = at < 0 ? lines.slice(-1) : lines.slice(at, at + (goesOn ? 2 : 1));
  const cause = told.map((line) => line.trim()).join(' ');
  return { lines, signal, cause, kind: at < 0 ? '' : cause.replace(/0x[\da-f]+|\P{L}/giu, '') };
}

/** A sign that a failure may be due to where the program was run, and not to the program. */
export interface Obstacle {
  kind: 'denied' | 'module' | 'file';
  line: string;
}

const OBSTACLES: [Obstacle['kind'], RegExp][] = [
  [
    'denied',
    /permission ?(denied|error)|not permitted|EACCES|EPERM|Access(Denied| denied| to the path)|UnauthorizedAccess/i,
  ],
  [
    'module',
    /ModuleNotFound|^ImportError|Cannot find (module|package)|undeclared crate|unresolved import|unlinked crate|package \S+ does not exist|fatal error: \S+: No such file/im,
  ],
  ['file', /No such file|FileNotFound|NoSuchFile|ENOENT/i],
];

export function obstacleIn(text: string): Obstacle | undefined {
  for (const [kind, pattern] of OBSTACLES) {
    const at = text.search(pattern);
    if (at < 0) continue;
    const start = Math.max(text.lastIndexOf('\n', at) + 1, at - 80);
    return {
      kind,
      line: text
        .slice(start, start + 200)
        .split('\n')[0]
        .trim(),
    };
  }
  return undefined;
}
