import { excerpt } from '../../../base/quoting.ts';
import type { ProgramRun } from '../../../batch/report/row.ts';
import { MiB } from '../../../core/input/limits.ts';
import type { Execution } from './command.ts';
import { type Obstacle, obstacleIn, readErrors } from './error-text.ts';
import { executeIsolated } from './isolation.ts';
import type { Program } from './program.ts';
import { stackAllowed } from './stack.ts';
import { crashIn, STACK_OVERFLOW_CODE } from './windows.ts';

/** One run of a program on one test, with no more of its output than is ever shown. */
export interface Attempt extends ProgramRun {
  /** The start of its standard output, without the white space around it. */
  printed: string;
  /** A file that appeared in its folder. */
  fileWritten?: string;
  obstacle?: Obstacle;
  lineCount: number;
  /** The first and last few lines of its standard output. */
  outputLines: string[];
  /** The last lines of its standard error. */
  errors: string[];
  /** A signature that is equal for two attempts that fail in the same way. */
  manner: string;
}

const KEPT = { characters: 1000, outputLines: 8, outputWidth: 400, errorLines: 6, errorWidth: 200 };

type Ruling = Pick<Attempt, 'verdict' | 'message' | 'manner'>;

/** The out-of-memory messages of Java, JavaScript, Python, C++, Rust, C# and Go. */
const OUT_OF_HEAP = [
  /java\.lang\.OutOfMemoryError/,
  /JavaScript heap out of memory/,
  /^[\w.]*MemoryError\b/m,
  /instance of 'std::bad_alloc'|of type std::bad_alloc/,
  /^memory allocation of \d+ bytes failed/m,
  /System\.OutOfMemoryException/,
  /^fatal error: (runtime: )?out of memory/m,
];
/** The stack overflow messages of Java and C#, JavaScript, Python, Rust, Go, and the sanitizers. */
const OUT_OF_STACK = [
  /StackOverflow(Error|Exception)/,
  /Maximum call stack size exceeded/,
  /^RecursionError/m,
  /has overflowed its stack/,
  /^fatal error: stack overflow/m,
  /Sanitizer: stack-overflow/,
];
/** Such as NUL, but not a line break or a tab. */
const INVISIBLE = /(?!\s)[\p{Cc}\p{Cf}]/gu;

export const SEGMENTATION_FAULT = 'was ended by SIGSEGV';
/** macOS reports some overflows as a bus error. */
const BAD_ADDRESS = [SEGMENTATION_FAULT, 'was ended by SIGBUS'];
export const STACK_OVERFLOW = 'overflowed its stack';
export const RIGHT_LAST_LINE = 'printed other text beside the right answer';

/**
 * `test` is the test's text, or its path.
 * @throws StartError
 */
export async function attempt(program: Program, test: string | { path: string }, answer: number): Promise<Attempt> {
  const execution = await executeIsolated(program, test);
  const { code, peakBytes } = execution;
  const { lines: errors, cause, kind, signal = execution.signal } = readErrors(execution.errors, code);
  const printed = execution.output.trim();
  const ending = signal ? `was ended by ${signal}` : (crashIn(code) ?? `exited with code ${code}`);
  const because = cause && `: ${excerpt(cause, 240)}`;

  let ruling = overLimit(execution, ending, because, program);
  if (!ruling && code !== 0) {
    ruling = {
      verdict: 'RE',
      message: `The program ${ending}${because}.${aboutStack(execution, ending, program)}`,
      manner: ending + kind,
    };
  }
  ruling ??= ofOutput(printed, answer, kind && cause);
  const lines = printed.split(/\r?\n/);
  // A slice would keep the whole output alive, and a clone does not.
  return structuredClone({
    ...ruling,
    seconds: Math.round(execution.seconds * 1000) / 1000,
    megabytes: peakBytes && Math.ceil(peakBytes / MiB),
    unmeasured: peakBytes === undefined ? ['memory', 'processor-time'] : undefined,
    printed: printed.slice(0, KEPT.characters),
    fileWritten: execution.fileWritten,
    obstacle: ruling.verdict === 'AC' ? undefined : obstacleIn(`${execution.errors}\n${printed}`),
    lineCount: lines.length,
    outputLines: firstAndLastOf(lines).map((line) => line.slice(0, KEPT.outputWidth)),
    errors: errors.slice(-KEPT.errorLines).map((line) => line.slice(0, KEPT.errorWidth)),
  });
}

function firstAndLastOf(lines: string[]): string[] {
  const half = KEPT.outputLines / 2;
  return lines.length > KEPT.outputLines ? [...lines.slice(0, half), '…', ...lines.slice(-half)] : lines;
}

export function stackOverflow(because = ''): Ruling {
  const message = `The program ${STACK_OVERFLOW}${because}. Look for deep or endless recursion, or a large local array.`;
  return { verdict: 'RE', message, manner: STACK_OVERFLOW };
}

function overLimit(execution: Execution, ending: string, because: string, { limits }: Program): Ruling | undefined {
  const { exceeded, code, errors, stackBytes = 0 } = execution;
  const tells = (patterns: RegExp[]): boolean => code !== 0 && patterns.some((pattern) => pattern.test(errors));
  if (exceeded === 'output') return { verdict: 'WA', message: 'The program printed over 1 MiB.', manner: 'WA' };
  if (exceeded === 'time') return { verdict: 'TLE', manner: 'TLE' };
  // The stack may grow to the memory limit, so a runaway one may meet either limit first.
  const diedWithDeepStack =
    (exceeded === 'memory' || ending === SEGMENTATION_FAULT) && stackBytes > stackAllowed(limits.stackBytes) / 2;
  if (diedWithDeepStack || code === STACK_OVERFLOW_CODE || tells(OUT_OF_STACK)) return stackOverflow(because);
  if (exceeded === 'memory' || tells(OUT_OF_HEAP)) {
    return { verdict: 'MLE', message: 'The program used more memory than the limit.', manner: 'MLE' };
  }
  return undefined;
}

/** Where the stack's depth is not measured, an overflow looks like any other bad use of memory. */
function aboutStack({ stackBytes }: Execution, ending: string, { limits }: Program): string {
  if (stackBytes !== undefined || !BAD_ADDRESS.includes(ending)) return '';
  const megabytes = Math.round(stackAllowed(limits.stackBytes) / MiB);
  return ` It may have overflowed its stack, which can have ${megabytes} MB on this system.`;
}

/** `exception` is one that did not end the program, as in a thread. */
function ofOutput(printed: string, answer: number, exception: string): Ruling {
  if (printed === String(answer)) return { verdict: 'AC', manner: 'AC' };
  if (printed.slice(printed.lastIndexOf('\n') + 1).trim() === String(answer)) {
    const message = 'Its last line is the right answer. Remove the other lines, or print them to standard error.';
    return { verdict: 'WA', message, manner: RIGHT_LAST_LINE };
  }
  const shown = printed ? excerpt(printed.replace(/\s*\n\s*/g, ' / '), 40) : 'nothing';
  if (printed.replace(INVISIBLE, '') === String(answer)) {
    const message = `The program printed ${shown}: the right answer, with a character that cannot be seen.`;
    return { verdict: 'WA', message, manner: 'WA' };
  }
  if (/\p{L}/u.test(printed) && printed.match(/-?\d+(\.\d+)?/g)?.at(-1) === String(answer)) {
    const message = `The program printed ${shown}. The number is right, but the words are not wanted: print no prompt or label.`;
    return { verdict: 'WA', message, manner: RIGHT_LAST_LINE };
  }
  const thrown = exception && ` Its standard error has ${excerpt(exception, 240)}.`;
  return { verdict: 'WA', message: `The program printed ${shown}.${thrown}`, manner: 'WA' };
}
