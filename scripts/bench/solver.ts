import { fork } from 'node:child_process';
import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROAD_KINDS, textOfKind } from '../../lib/core/suite/road-kinds.ts';
import { WITH_TYPESCRIPT } from '../bundle.ts';
import { CLI, compiled, geometricMean, inTurn, type Sample, SCRATCH, timeProcess } from './measure.ts';
import { atLeast, atMost, type Goal, megabytes, ms, printTable, times, underMegabytes } from './print.ts';
import { WEAK_SPOTS } from './weak-spots.ts';

type Race = Record<'baseline' | 'warm' | 'command', Required<Sample>> & { name: string };

/** The baseline, the library and the command on one test. Their answers must agree. */
async function race(name: string, text: string, rounds = 21): Promise<Race> {
  const baselinePath = compiled('baseline');
  const file = join(SCRATCH, `${name}.in`);
  writeFileSync(file, text);
  // Each fork makes a process fault on its pages again, so the library runs in one that starts no others.
  const library = fork(join(import.meta.dirname, 'warm-library.ts'), { env: {}, execArgv: WITH_TYPESCRIPT });
  const solveWarm = async (): Promise<Sample> => {
    library.send(file);
    return (await once(library, 'message'))[0];
  };
  for (let i = 0; i < 2 * rounds; i++) await solveWarm();
  const [baseline, warm, command] = await inTurn(
    [() => timeProcess([baselinePath], file), solveWarm, () => timeProcess([process.execPath, CLI, 'solve', file])],
    rounds,
    1,
  ).finally(() => {
    library.kill();
    rmSync(file);
  });
  if (warm.output !== baseline.output || command.output !== baseline.output) {
    throw new Error(`On ${name} the baseline gave ${baseline.output}; we gave ${warm.output} and ${command.output}.`);
  }
  return { name, baseline, warm, command };
}

const speedUp = (races: Race[], of: 'warm' | 'command'): number[] => races.map((one) => one.baseline.ms / one[of].ms);

function printRaces(title: string, races: Race[]): void {
  printTable(title, [
    ['Kind of road', 'Baseline', 'Warm library', 'Speed-up', 'Command', 'Speed-up', "Command's memory"],
    ...races.map(({ name, baseline, warm, command }) => [
      name,
      ms(baseline.ms),
      ...[warm, command].flatMap((ours) => [ms(ours.ms), times(baseline.ms / ours.ms)]),
      megabytes(command.peak),
    ]),
  ]);
}

async function raceKinds(n: number, rounds?: number): Promise<Race[]> {
  const races: Race[] = [];
  for (const [name, kind] of Object.entries(ROAD_KINDS)) {
    races.push(await race(name, textOfKind(kind, n), rounds));
  }
  return races;
}

export async function benchSolver(): Promise<Goal[]> {
  const full = await raceKinds(200_000);
  printRaces('n = 200,000', full);
  const weak: Race[] = [];
  for (const [name, text] of Object.entries(WEAK_SPOTS)) weak.push(await race(name, text(), 11));
  printRaces('Our weak spots, n = 200,000', weak);
  const huge = await raceKinds(2_000_000, 3);
  printRaces('n = 2,000,000', huge);

  const growth = (of: 'warm' | 'command'): number => Math.max(...huge.map((one, i) => one[of].ms / full[i][of].ms));
  const peak = (races: Race[]): number => Math.max(...races.map(({ command }) => command.peak));
  return [
    atLeast('Warm library over the baseline, worst kind of road', Math.min(...speedUp(full, 'warm')), 5),
    atLeast('The same, with our weak spots too', Math.min(...speedUp([...full, ...weak], 'warm')), 5),
    atLeast('Warm library over the baseline, geometric mean of the kinds', geometricMean(speedUp(full, 'warm')), 8),
    atLeast('Command over the baseline, geometric mean of the kinds', geometricMean(speedUp(full, 'command')), 1),
    underMegabytes("Command's peak memory", peak(full), 96),
    atMost("Ten times the lights: warm library's time, worst kind", growth('warm'), 15),
    atMost("Ten times the lights: command's time, worst kind", growth('command'), 15),
    underMegabytes("Ten times the lights: command's peak memory", peak(huge), 400),
  ];
}
