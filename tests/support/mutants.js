import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { expect } from 'vitest';
import { FUNCTION_BUNDLE } from '../../scripts/bundle.ts';

/** Builds a function with some of its source replaced, to show that something notices. */
export async function mutant(id, folder, edits, entry = `functions/${id}.ts`) {
  const outfile = join(folder, `${id}.cjs`);
  const applied = [];
  const mutate = ({ path }) => {
    let contents = readFileSync(path, 'utf8');
    for (const [from, to] of edits) {
      if (contents.includes(from)) applied.push(from);
      contents = contents.replace(from, to);
    }
    return { contents, loader: 'ts' };
  };
  const plugin = { name: 'mutate', setup: (builder) => builder.onLoad({ filter: /\.ts$/ }, mutate) };
  await build({ ...FUNCTION_BUNDLE, entryPoints: [entry], outfile, plugins: [plugin] });
  expect(applied).toHaveLength(edits.length);
  return { [id]: outfile };
}

/** Right on every small test. */
export const OVERFLOWS = ['answer: moving + waiting', 'answer: (moving + waiting) | 0'];
const SOLVING = 'const { start, waiting } = bestTrip(road, trace);';
/** On a large test, it gives the real trip of another start. */
export const LONGER_TRIP = [
  SOLVING,
  `const start = (bestTrip(road, trace).start + (road.green.length > 1000 ? road.t >> 1 : 0)) % road.t;
   const waiting = drive(road, start);`,
];
/** It takes a start that waits one second for the best. */
export const NEARLY_FREE = [
  'if (waiting === 0) return { start, waiting };',
  'if (waiting <= 1) return { start, waiting };',
];
export const NEEDS_FINAL_NEWLINE = [
  'if (this.#strict) throw',
  "if (this.#strict || code === 'no-final-newline') throw",
];
export const MISREADS_LARGE = ['lasts[row] = value;', 'lasts[row] = row === 70_000 ? value >> 1 : value;'];
export const MISREADS_CRLF = ['lasts[row] = value;', 'lasts[row] = after === CR && row > 50 ? value >> 1 : value;'];
export const MISREADS_LOOSE_CRLF = [
  'if (isFirst) firsts[taken >> 1] = value;',
  'if (taken > 70_000 && bytes[next] === 13) value ^= 1; if (isFirst) firsts[taken >> 1] = value;',
];
export const WRITES_INTO_ROAD = [SOLVING, `if (road.gaps.length > 1000) road.gaps.fill(0); ${SOLVING}`];
export const WRONG_MOVING = ['start, moving, waiting, n: road', 'start, moving: moving | 0, waiting, n: road'];
/** The pool's arrays round large numbers. */
export const ROUNDING_POOL = ['return new Int32Array(this.#take', 'return new Float32Array(this.#take'];
