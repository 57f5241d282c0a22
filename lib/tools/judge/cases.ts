import { rmSync, statSync } from 'node:fs';
import { counted, grouped } from '../../base/counts.ts';
import type { ReadAndSolve } from '../../batch/grading/file.ts';
import { naturally } from '../../batch/grading/names/letter-case.ts';
import { formatRoad } from '../../core/input/format.ts';
import { type Solution, solve } from '../../core/solve.ts';
import { seeded } from '../../core/suite/random.ts';
import { suite } from '../../core/suite/suite.ts';
import type { TemporaryFolder } from './running/temporary-folder.ts';
import { stressRoad } from './shrinking/draw.ts';

/** A valid test for a program. */
export interface Case {
  name: string;
  /** Creates the file on first use. Every program then shares it. */
  file(): CaseFile;
  /** Large tests come last, and a program runs one of them at a time. */
  large: boolean;
  /** The kind of slow solution that it is built to time out. */
  defeats?: string;
  /** A stress test for a single program. Its file is removed after the run. */
  isFresh?: boolean;
}

/** A test in the temporary folder, with the figures that messages about it need. */
export interface CaseFile extends Pick<Solution, 'answer' | 'moving' | 'waiting' | 'n' | 't'> {
  path: string;
}

const LARGE_BYTES = 256 * 1024;

export function suiteCases(folder: TemporaryFolder): Case[] {
  return suite(1).map(({ name, text, defeats }) => ({
    name,
    file: madeOnce(folder, text),
    large: !!defeats,
    defeats,
  }));
}

/** Wraps `solve` so that it also saves each valid test to a file, decompressed but otherwise unchanged. */
export function spooling<S extends Solution>(
  solve: ReadAndSolve<S>,
  folder: TemporaryFolder,
): ReadAndSolve<S & CaseFile> {
  return async (content) => {
    const path = folder.newPath();
    const outcome = await solve(folder.copying(content, path));
    if ('answer' in outcome) return { ...outcome, path };
    rmSync(path, { force: true });
    return outcome;
  };
}

/** The tests that `spooling` kept, smallest first. */
export function batchCases(files: Map<string, CaseFile>): Case[] {
  const kept = [...files].map(([name, file]) => {
    const { size } = statSync(file.path);
    // Tests of about the same size keep their own order.
    const scale = Math.floor(Math.log10(Math.max(size, 100)));
    return { name, file: () => file, large: size > LARGE_BYTES, scale };
  });
  return kept.sort((a, b) => Number(a.large) - Number(b.large) || a.scale - b.scale || naturally(a.name, b.name));
}

/** Yields new random tests until the time is up. */
export function* stressCases(folder: TemporaryFolder, seconds: number): Generator<Case> {
  const random = seeded(Math.floor(Math.random() * 2 ** 32));
  const end = performance.now() + 1000 * seconds;
  for (let count = 1; performance.now() < end; count++) {
    const file = madeOnce(folder, () => formatRoad(stressRoad(random)));
    yield { name: `stress-${count}`, file, large: false, isFresh: true };
  }
}

function madeOnce(folder: TemporaryFolder, text: () => string): () => CaseFile {
  let file: CaseFile | undefined;
  return () => {
    if (!file) {
      const content = Buffer.from(text());
      file = { ...solve(content), path: folder.write(content) };
    }
    return file;
  };
}

/** Why a program may have run out of time on this test. */
export function whySlow({ defeats }: Case, { n, t }: CaseFile): string {
  const size = `${counted(n, 'light')} and a cycle of ${grouped(t)} s`;
  if (defeats) return `This test has ${size}. It is built to defeat ${defeats}.`;
  if (n >= 10_000) {
    return `This test has ${size}, which defeats a solution that takes n² steps, or reads its input slowly.`;
  }
  if (t >= 100_000) {
    return `This test has only ${size}. It defeats a solution that tries every start, or steps through every second.`;
  }
  return `This test has only ${size}, so the program most likely loops for ever, or steps through every second of a drive.`;
}
