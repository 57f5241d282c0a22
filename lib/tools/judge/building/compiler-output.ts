/** Extracts the useful errors and warnings from a compiler's output. */

/** As gcc, clang, javac, rustc, kotlinc and mcs mark them. A quoted line of source starts with a space. */
const ERROR = /^(\S.*: )?(fatal )?error(\[\w+\]| CS\d+)?:|^\S.*: undefined reference/;
const WARNING = /^(\S.*: )?warning(\[\w+\]| CS\d+)?:/;
/** What gcc puts above an error, to say where it is. */
const COMPILER_CONTEXT = /: In |: At |^In file included|^\s+from |required (from|by)/;

const KEPT_WARNINGS = 3;
const WARNING_WIDTH = 200;

/** The output from its first error on, if warnings come before that. */
export function fromFirstError(output: string): string {
  const lines = output.split('\n');
  let first = lines.findIndex((line) => ERROR.test(line));
  const warnings = lines.slice(0, Math.max(0, first)).filter((line) => WARNING.test(line));
  if (warnings.length === 0) return output;
  while (COMPILER_CONTEXT.test(lines[first - 1])) first--;
  return lines.slice(first).join('\n');
}

/** The first lines of the first warnings that are about the program. */
export function warningsIn(output: string): string[] {
  const warnings = output
    .split('\n')
    .filter((line) => WARNING.test(line) && !/warnings? emitted|VM warning/.test(line));
  return warnings.slice(0, KEPT_WARNINGS).map((line) => line.slice(0, WARNING_WIDTH));
}

/** The most informative line of output that `fromFirstError` has trimmed. */
export function firstError(output: string): string {
  const lines = output.split('\n');
  const hasAdvice = lines[1] === '';
  return (hasAdvice ? undefined : lines.find((line) => ERROR.test(line) || /^\w*Error\b/.test(line))) ?? lines[0];
}
