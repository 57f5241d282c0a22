import { basename, join, resolve } from 'node:path';
import { counted, grouped } from '../../../base/counts.ts';
import { MAX_TESTS } from '../../../batch/grading/archive/entry.ts';
import { isArchive } from '../../../batch/grading/names/kinds.ts';
import { summaryOf } from '../../../batch/grading/summary.ts';
import { CONTEST } from '../../../core/input/limits.ts';
import { readBatch } from '../../disk/batch.ts';
import { refuseToChange, refuseToMix } from '../../disk/own-targets.ts';
import { objectionTo, readOwnTests, withSuiteAdded } from '../../disk/own-tests.ts';
import { type AnsweredTest, type Files, FORMATS, testsOf } from '../../disk/packages.ts';
import { isZip, writeFiles } from '../../disk/write-files.ts';
import { writeAndListReplaced } from '../output/changes.ts';
import { EXIT_ATTENTION, EXIT_OK, print, printError } from '../output/exit.ts';
import { withProgress } from '../output/progress.ts';
import { batchWarnings } from '../output/table.ts';

interface GenerateOptions {
  seed: number;
  force?: boolean;
  format?: 'kattis' | 'dmoj';
  tests?: string;
}

export async function generateCommand(path: string, options: GenerateOptions): Promise<number> {
  if (isArchive(basename(path)) && !isZip(path)) {
    throw new Error(`"${path}" is named as an archive that generate cannot write. Give a .zip, or a folder.`);
  }
  const given = options.tests;
  if (given === undefined) return write(path, testsOf(options.seed), `from seed ${options.seed}`, options);

  const batch = readBatch(given);
  const graded = await withProgress({ label: 'Reading', logged: true }, () => readOwnTests(batch));
  const summary = summaryOf(graded);
  const warnings = summary.warnings.filter(({ code }) => code !== 'missing-answers');
  for (const line of batchWarnings({ ...summary, warnings })) printError(line);
  const objection = objectionTo(graded.results);
  if (objection !== undefined) {
    printError(`Nothing was written. ${objection}`);
    return EXIT_ATTENTION;
  }
  const { own, added } = withSuiteAdded(graded.solutions, batch.root);
  const origin = `${own.length} of your own and ${added.length} from the suite`;
  return write(path, [...own, ...added], origin, options, (files) => {
    refuseToChange(given, batch, isZip(path) ? [path] : [...files.keys()].map((name) => join(path, name)));
    if (!isZip(path)) refuseToMix(path, files);
  });
}

async function write(
  path: string,
  tests: AnsweredTest[],
  origin: string,
  { force = false, format, tests: given }: GenerateOptions,
  vet?: (files: Files) => void,
): Promise<number> {
  const files = FORMATS[format ?? 'plain'](tests);
  vet?.(files);
  await writeAndListReplaced((onReplaced) => writeFiles(path, files, force, onReplaced));
  const what = format ? `a ${format === 'dmoj' ? 'DMOJ' : 'Kattis'} package of ` : '';
  await print(`Wrote ${what}${counted(tests.length, 'test')} with their answers, ${origin}.\n`);
  if (isZip(path) && tests.length > MAX_TESTS) {
    printError(
      `Neither grade, judge nor the service opens an archive of over ${grouped(MAX_TESTS)} tests. For those, write a folder.`,
    );
  }
  if (format && given !== undefined) await printSamples(tests);
  if (format === 'dmoj') {
    printError(
      `On the DMOJ site, paste in statement.md, and set the limits to ${CONTEST.timeLimit} s and ${CONTEST.memoryLimit} MB.`,
    );
  }
  if (format === 'kattis' && !/^[a-z\d]+(\.zip)?$/.test(basename(resolve(path)))) {
    printError("Kattis takes a package's name only in lower-case letters and digits, such as lateforwork.");
  }
  return EXIT_OK;
}

/** Which tests are samples is guessed from their names, and contestants get to see them. */
async function printSamples(tests: AnsweredTest[]): Promise<void> {
  const names = tests.filter(({ isSample }) => isSample).map(({ name }) => name);
  if (names.length > 0) await print(`Contestants will see these as samples: ${names.join(', ')}.\n`);
  else printError('The package has no samples. To make a small test one, give it a name such as sample-1.in.');
}
