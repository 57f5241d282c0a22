import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ROAD_KINDS, textOfKind } from '../../lib/core/suite/road-kinds.ts';
import { suite } from '../../lib/core/suite/suite.ts';
import { save } from '../../lib/tools/disk/save.ts';
import { ROOT } from '../bundle.ts';
import { CLI, inTurn, type Sample, SCRATCH, timeProcess } from './measure.ts';
import { atMost, type Goal, megabytes, ms, printTable, times, underMegabytes, underSeconds } from './print.ts';

const RIGHT = readFileSync(join(ROOT, 'assets/accepted.cpp'), 'utf8');
const BRUTE_FORCE = readFileSync(join(ROOT, 'examples/off-by-one.cpp'), 'utf8');

/** Six mistakes of the kinds that a class makes. */
const WRONG = {
  'off-by-one': BRUTE_FORCE,
  'brute-force': BRUTE_FORCE.replace('second > green', 'second >= green'),
  'long-green': RIGHT.replace('opens + green[i] - t', 'opens + green[i] - t + 1'),
  'no-wrap': RIGHT.replace('stop(reddens + t, t, opens + t)', 'NOBODY'),
  overflow: RIGHT.replace('long long t, driven = 0;', 'long long t;\n  int driven = 0;'),
  'small-infinity': RIGHT.replace('1LL << 62', '1000000007'),
};

const NOISY = `#include <cstdio>\nint noise = [] { for (int i = 0; i < 20000; i++) std::printf("debug %d\\n", i); return 0; }();\n`;
/** Of every ten students, one prints debug lines, one does not compile and one hands in no program. */
const HANDED_IN = [
  ...Array.from({ length: 7 }, () => ['main.cpp', RIGHT]),
  ['main.cpp', RIGHT + NOISY],
  ['main.cpp', `${RIGHT})(`],
  ['notes.txt', 'Sorry.'],
];
const PEAK = join(SCRATCH, 'judge-peak');
/** The kernel's figure for a whole command would be its compilers'. */
const NOTE_PEAK = `import fs from 'node:fs';
process.on('exit', () => fs.writeFileSync(${JSON.stringify(PEAK)}, fs.readFileSync('/proc/self/status')));`;

/** The whole command, from a right C++ source file to its verdict on the suite. */
export async function benchJudge(): Promise<Goal[]> {
  const command = [process.execPath, CLI, 'judge', join(ROOT, 'assets/accepted.cpp')];
  // Most contestants include the whole library, which is most of the compiler's work.
  const env = { PATH: process.env.PATH, CXXFLAGS: '-include bits/stdc++.h' };
  const [{ ms, output }] = await inTurn([() => timeProcess(command, undefined, env)], 3, 0);
  if (!output.startsWith('AC')) throw new Error(`The accepted solution was not accepted: ${output}`);
  return [underSeconds('Judging a right C++ solution, compiling included', ms, 10)];
}

/** Twelve C++ programs on the generated suite, half of them wrong: in one command, and in twelve. */
export async function benchClass(): Promise<Goal[]> {
  const rows = [['The programs include', 'One command', 'Twelve commands', 'Ratio']];
  const goals: Goal[] = [];
  for (const [kind, top] of Object.entries({
    'bits/stdc++.h': '#include <bits/stdc++.h>\n',
    'only what they use': '',
  })) {
    const folder = join(SCRATCH, 'class');
    rmSync(folder, { recursive: true, force: true });
    const sources = Object.entries(WRONG).flatMap(([name, text], i) => [
      [name, text],
      [`right-${i + 1}`, RIGHT],
    ]);
    const paths = sources.map(([name]) => join(folder, `${name}.cpp`)).sort();
    for (const [name, text] of sources) save(join(folder, `${name}.cpp`), top + text);

    const [together, apart] = await inTurn([() => judge(folder), () => judgeEach(paths)], 1, 0);
    const accepted = together.output.split(' ').filter((verdict) => verdict === 'AC');
    if (together.output !== apart.output || accepted.length !== 6) {
      throw new Error(`The verdicts are ${together.output} together, and ${apart.output} apart.`);
    }
    rows.push([kind, ms(together.ms), ms(apart.ms), times(together.ms / apart.ms)]);
    goals.push(atMost(`Twelve programs that include ${kind}, against twelve commands`, together.ms / apart.ms, 0.5));
  }
  printTable('Judging a class', rows);
  return goals;
}

async function judge(path: string): Promise<Sample> {
  const { ms, output = '' } = await timeJudge([path, '--json']);
  const document = JSON.parse(output);
  const records: { verdict: string }[] = document.programs ?? [document];
  return { ms, output: records.map(({ verdict }) => verdict).join(' ') };
}

async function judgeEach(paths: string[]): Promise<Sample> {
  const samples: Sample[] = [];
  for (const path of paths) samples.push(await judge(path));
  return {
    ms: samples.reduce((sum, sample) => sum + sample.ms, 0),
    output: samples.map(({ output }) => output).join(' '),
  };
}

/** Classes of 30 and of 300, on 20 small tests and one of full size. */
export async function benchLargeClass(): Promise<Goal[]> {
  const tests = join(SCRATCH, 'class-tests');
  for (const { name, text } of suite(1).slice(0, 20)) save(join(tests, `${name}.in`), text());
  save(join(tests, 'full-size.in'), textOfKind(ROAD_KINDS.random));
  const small = await judgeClass(30, tests);
  const large = await judgeClass(300, tests);
  printTable('Judging a large class', [
    ['Students', 'Time', "The judge's own peak"],
    ['30', ms(small.ms), megabytes(small.peak)],
    ['300', ms(large.ms), megabytes(large.peak)],
  ]);
  return [
    atMost('Ten times the students: time', large.ms / small.ms, 10),
    underMegabytes("300 students: the judge's own memory", large.peak, 300),
  ];
}

async function judgeClass(size: number, tests: string): Promise<{ ms: number; peak: number }> {
  const folder = join(SCRATCH, 'large-class');
  rmSync(folder, { recursive: true, force: true });
  for (let student = 0; student < size; student++) {
    const [name, text] = HANDED_IN[student % HANDED_IN.length];
    save(join(folder, `student-${student}`, name), text);
  }
  const nodeFlags = ['--import', `data:text/javascript,${encodeURIComponent(NOTE_PEAK)}`];
  const { ms, output } = await timeJudge(['--class', folder, '--tests', tests], nodeFlags);
  const tenth = size / 10;
  const verdicts = `${size} students: ${tenth} to review, ${7 * tenth} AC, ${tenth} WA, ${tenth} CE.`;
  if (!output?.includes(verdicts)) throw new Error(`The verdicts are not "${verdicts}"`);
  return { ms, peak: 1024 * Number(/VmHWM:\s*(\d+)/.exec(readFileSync(PEAK, 'utf8'))?.[1]) };
}

function timeJudge(args: string[], nodeFlags: string[] = []): Promise<Sample> {
  // It exits with 1 for a wrong program, which is no fault of the benchmark.
  const shell = ['/bin/sh', '-c', '"$@" || [ $? = 1 ]', 'sh'];
  const command = [...shell, process.execPath, ...nodeFlags, CLI, 'judge', ...args];
  return timeProcess(command, undefined, { PATH: process.env.PATH });
}
