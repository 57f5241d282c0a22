import { execFile, execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { ROOT } from '../bundle.ts';

export const SCRATCH = join(ROOT, '.build/bench');
export const CLI = join(ROOT, 'dist/cli.js');

export interface Sample {
  ms: number;
  /** Peak memory in bytes, for a whole process. */
  peak?: number;
  output?: string;
}

const built = new Set<string>();

/** The path of a C++ program of this folder, built with g++ -O2. */
export function compiled(name: 'baseline' | 'timed'): string {
  const path = join(SCRATCH, name);
  if (!built.has(name)) {
    mkdirSync(SCRATCH, { recursive: true });
    execFileSync('g++', ['-O2', '-o', path, join(import.meta.dirname, `${name}.cpp`)]);
    built.add(name);
  }
  return path;
}

/** Times a whole process. It gets only `env`, so that the machine's own Node settings do not count. */
export async function timeProcess(command: string[], input = '/dev/null', env = {}): Promise<Sample> {
  const { stdout } = await promisify(execFile)(compiled('timed'), [input, ...command], { env, maxBuffer: Infinity });
  const cut = stdout.lastIndexOf('\n');
  const [ms, peak] = stdout.slice(cut).trim().split(' ').map(Number);
  return { ms, peak, output: stdout.slice(0, cut).trim() };
}

export async function timeCall(call: () => Promise<unknown>): Promise<Sample> {
  const began = performance.now();
  const output = String(await call());
  return { ms: performance.now() - began, output };
}

/** Runs the rivals in turn, so that the machine's moods fall on all alike. Gives each one's median and peak. */
export async function inTurn(rivals: (() => Promise<Sample>)[], rounds = 21, warmUps = 3): Promise<Required<Sample>[]> {
  const samples = rivals.map((): Sample[] => []);
  for (let round = -warmUps; round < rounds; round++) {
    for (const [i, rival] of rivals.entries()) {
      const sample = await rival();
      if (round >= 0) samples[i].push(sample);
    }
  }
  return samples.map((own) => ({
    ms: percentile(
      own.map(({ ms }) => ms),
      50,
    ),
    peak: Math.max(...own.map(({ peak = 0 }) => peak)),
    output: [...new Set(own.map(({ output }) => output))].join(' or '),
  }));
}

export function percentile(values: number[], percent: number): number {
  return values.toSorted((a, b) => a - b)[Math.floor((values.length * percent) / 100)];
}

export function geometricMean(values: number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

export async function* chunksOf(bytes: Buffer, size = 64 * 1024): AsyncGenerator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}
