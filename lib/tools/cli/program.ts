import { Command, Option } from 'commander';
import { errorOf } from '../../base/thrown.ts';
import { VERSION } from '../../base/version.ts';
import { CONTEST } from '../../core/input/limits.ts';
import {
  answerEnding,
  command,
  destination,
  examples,
  pageFile,
  repeated,
  reportFile,
  STRICT_HELP,
  seconds,
  wholeNumber,
} from './arguments.ts';
import { solveCommand } from './commands/solve.ts';
import { EXIT_ERROR, EXIT_OK, errorMessageFor, printError, runCommand } from './output/exit.ts';
import { addStackCommands } from './stack/commands.ts';

const EXIT_CODES = `
Exit codes: 0 when all is well, 1 when something needs attention, 2 for wrong
usage or a fault of the environment.`;

const readMegabytes = wholeNumber(8, 1024 * 1024);

/** The commands and their flags. Each loads its own code, so only those for a stack load the AWS SDK. */
export const program = new Command('late-for-work')
  .description('Solves, checks and grades tests for the contest problem Late For Work (Traffic Lights).')
  .version(VERSION)
  .showHelpAfterError('Add --help to see the usage.')
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? EXIT_OK : EXIT_ERROR))
  .addHelpText('after', examples('judge solution.cpp', 'grade round-1', 'push round-1 --out answers'))
  .addHelpText('afterAll', EXIT_CODES)
  .hook('preAction', (_program, action) => vetDestinations(action.opts()));

program
  .command('solve')
  .description('print the answer to one test')
  .argument('[FILE]', 'the test, gzipped or not; standard input if left out')
  .option('--json', 'print the whole solution as JSON')
  .option('--explain', "list the best trip's start and stops")
  .option('--diagram <FILE>', 'also write a page that draws the test, and opens with no server', pageFile)
  .option('--strict', 'refuse anything but the exact contest format')
  .addHelpText('after', examples('solve 1.in', 'solve --explain < 1.in'))
  .action((file, options) => runCommand(() => solveCommand(file, options)));

program
  .command('judge')
  .description('judge programs, and shrink the first test that each fails')
  .usage('[options] PROGRAM... [TESTS]')
  .argument(
    '[PROGRAM]',
    'a source file in C, C++, C#, Go, Rust, Java, Kotlin, Python or JavaScript; an executable; or a folder of them',
  )
  .allowExcessArguments()
  .argument(
    '[TESTS]',
    'the last argument, unless it is a source file: a folder, an archive or one test (default: the generated suite)',
  )
  .option('--tests <PATH>', 'the tests, so that every other path is a program; it may be repeated', repeated)
  .option(
    '--class <PATH>',
    "in place of PROGRAM: a course site's download, or a folder in which each entry is one student's",
  )
  .addOption(
    new Option(
      '--expect',
      'hold each program in accepted/, wrong_answer/ and the like to what its folder says',
    ).conflicts(['class', 'run']),
  )
  .option('--run <COMMAND>', 'judge a shell command in place of PROGRAM', command)
  .option('--no-sandbox', 'with --class, let compilers and programs read and write all that you can')
  .option('--all', 'go on after the first failure')
  .option('--jobs <N>', 'how many runs to have at once (default: one for each processor)', wholeNumber(1, 256))
  .option('--time-limit <SECONDS>', 'for each test', seconds, CONTEST.timeLimit)
  .option('--memory-limit <MB>', 'for each test', readMegabytes, CONTEST.memoryLimit)
  .option('--stress <SECONDS>', 'after the tests, try fresh random ones for this long', seconds)
  .option('--save <DIR>', 'write the smallest failing test, its answer and a page with its diagram', destination)
  .option('--report <FILE>', 'also write a report, as .html or .csv', reportFile)
  .option('--json', 'print the verdict as JSON')
  .addHelpText(
    'after',
    examples(
      'judge solution.cpp',
      'judge --class submissions.zip --tests tests --report marks.csv',
      'judge submissions --tests data --expect',
      'judge --run "pypy3 main.py" tests --save bug',
    ),
  )
  .action((_program, _tests, options, { args }) =>
    runCommand(async () => (await import('./judge/judge.ts')).judgeCommand(args, options)),
  );

program
  .command('generate')
  .description('write a suite of tests with their answers')
  .argument('<PATH>', 'the folder to write to, or a .zip', destination)
  .addOption(new Option('--tests <PATH>', 'write these tests too, in the contest format').conflicts('seed'))
  .addOption(
    new Option('--format <JUDGE>', 'write a problem package; DOMjudge imports kattis').choices(['kattis', 'dmoj']),
  )
  .option('--seed <N>', 'the same seed gives the same suite', wholeNumber(0, 2 ** 32 - 1), 1)
  .option('--force', 'replace files of the same names that differ')
  .addHelpText('after', examples('generate tests --seed 7', 'generate lateforwork.zip --format kattis --tests mine'))
  .action((dir, options) =>
    runCommand(async () => (await import('./commands/generate.ts')).generateCommand(dir, options)),
  );

program
  .command('grade')
  .description('grade a batch of tests on this machine, or judge a program on it')
  .argument('<PATH>', 'a folder, an archive (.zip, .tar, .tar.gz) or one test')
  .option('--strict', STRICT_HELP)
  .option('--json', 'print the results as JSON')
  .option('--report <FILE>', 'also write a report, as .html or .csv', reportFile)
  .option('--coverage', 'say what the tests leave untried, and which are duplicates')
  .option('--write', 'save the answer files that are missing; none is overwritten')
  .option('--update', 'as --write, and also replace each expected answer that is a mismatch')
  .option('--ext <ENDING>', 'save new answers with this ending, such as .out', answerEnding)
  .option('--run <COMMAND>', 'judge a shell command that reads a test and prints its answer', command)
  .option('--time-limit <SECONDS>', 'how long --run may take on each test', seconds, CONTEST.timeLimit)
  .option('--memory-limit <MB>', 'how much memory --run may use (default: no limit)', readMegabytes)
  .addHelpText('after', examples('grade round.zip --report report.html', 'grade tests --run "python3 main.py"'))
  .action((path, options) => runCommand(async () => (await import('./commands/grade.ts')).gradeCommand(path, options)));

addStackCommands(program);

/** Checks that the output paths are writable before any work starts. */
async function vetDestinations({ report, diagram, save, out }: Record<string, string | undefined>): Promise<void> {
  const file = report ?? diagram;
  const folder = save ?? out;
  if (file === undefined && folder === undefined) return;
  const { vetDestination } = await import('../disk/save.ts');
  try {
    if (file !== undefined) vetDestination(file, 'file');
    if (folder !== undefined) vetDestination(folder, 'folder');
  } catch (error) {
    printError(errorMessageFor(errorOf(error)));
    process.exit(EXIT_ERROR);
  }
}
