/** npm run bench [-- PART...]: measures the built product, and says which targets it meets. Needs g++, and for `push`, aws. */
import { availableParallelism, cpus } from 'node:os';
import { benchBatches } from './batches.ts';
import { benchEndpoint } from './endpoint.ts';
import { benchForms } from './forms.ts';
import { benchFunctions } from './functions.ts';
import { benchClass, benchJudge, benchLargeClass } from './judge.ts';
import { benchMemory } from './memory.ts';
import { benchPackage } from './package.ts';
import { type Goal, printTable } from './print.ts';
import { benchProcessorTime } from './processor-time.ts';
import { benchPush } from './push.ts';
import { benchArchives, benchLayouts, benchRegrade } from './regrade.ts';
import { benchCoverage, benchGrade } from './small-tests.ts';
import { benchSolver } from './solver.ts';

const PARTS: Record<string, () => Promise<Goal[]>> = {
  solver: benchSolver,
  forms: benchForms,
  judge: benchJudge,
  class: benchClass,
  'large-class': benchLargeClass,
  grade: benchGrade,
  coverage: benchCoverage,
  processor: benchProcessorTime,
  functions: benchFunctions,
  package: benchPackage,
  batches: benchBatches,
  endpoint: benchEndpoint,
  memory: benchMemory,
  regrade: benchRegrade,
  layouts: benchLayouts,
  archives: benchArchives,
  push: benchPush,
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
if (!chosen.every((part) => Object.hasOwn(PARTS, part))) {
  console.error(`The parts are ${Object.keys(PARTS).join(', ')}.`);
  process.exit(2);
}

console.log(`${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.version}. Times are medians.`);
const goals: Goal[] = [];
for (const part of chosen) goals.push(...(await PARTS[part]()));
if (goals.length > 0) {
  printTable('Targets', [
    ['Measure', 'Target', 'Measured', 'Verdict'],
    ...goals.map(({ measure, target, measured, met }) => [measure, target, measured, met ? 'met' : 'MISSED']),
  ]);
}
