/** Changes one operator or number of the solver at a time. No such build may get a wrong answer past the proof. */
import { createContext, runInContext } from 'node:vm';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { formatRoad } from '../../lib/core/input/format.ts';
import { solve } from '../../lib/core/solve.ts';
import { bestBySimulation, smallRoads } from '../support/simulation.js';
import { textOfKind } from '../support/texts.js';

const CHANGES = [
  [/ < /g, ' <= '],
  [/ > /g, ' >= '],
  [/ <= /g, ' < '],
  [/ >= /g, ' > '],
  [/ === /g, ' !== '],
  [/ === 0/g, ' <= 1'],
  [/ \+ /g, ' - '],
  [/ - /g, ' + '],
  [/ [+-] 1\b/g, ''],
  [/ && /g, ' || '],
  [/Math\.min/g, 'Math.max'],
  [/Math\.max/g, 'Math.min'],
  [/\b0\b/g, '1'],
  [/\b1\b/g, '0'],
  [/\b(break|continue);/g, '{}'],
  // These break the pool: arrays that round their numbers, are not zeroed, or are handed out twice.
  [/Int32Array/g, 'Float32Array'],
  [/Int32Array/g, 'Int16Array'],
  [/Float64Array/g, 'Float32Array'],
  [/\.fill\(0\)/g, ''],
  [/\.splice\(at, 1\)/g, '.slice(at)'],
  [/\.splice\(0\)/g, '.concat(this.#taken)'],
];

/** Only ends a mutant that loops for ever. One that is cut short on a busy machine is merely not counted. */
const LOOP_MS = 1000;

/** The bundle's lines, the file of each, and which of them are the solver's or find the certificate. */
async function bundled() {
  const options = { bundle: true, write: false, format: 'iife', globalName: 'proof' };
  const { outputFiles } = await build({ entryPoints: ['lib/core/proof/prove.ts'], ...options });
  const lines = outputFiles[0].text.split('\n');
  const files = [];
  for (const line of lines) files.push(/^ *\/\/ (lib\/\S+)$/.exec(line)?.[1] ?? files.at(-1) ?? '');
  const untrusted = [...lines.keys()].filter(
    (i) => /^lib\/core\/(solver\/|solve\.ts|proof\/certificate)/.test(files[i]) && !/^ *(\/\/|\/?\*)/.test(lines[i]),
  );
  return { lines, files, untrusted };
}

function* mutantsOf({ lines, files, untrusted }) {
  for (const i of untrusted) {
    for (const [pattern, replacement] of CHANGES) {
      for (const { 0: found, index } of lines[i].matchAll(pattern)) {
        const line = lines[i].slice(0, index) + replacement + lines[i].slice(index + found.length);
        yield { file: files[i], line: line.trim(), code: lines.with(i, line).join('\n') };
      }
    }
  }
}

/** Large enough that the solver takes its arrays from the pool, and uses them again for the next road. */
const POOLED = [
  ['random', 5000],
  ['covering', 10_000],
  ['all-red', 5000],
].map(([kind, n]) => textOfKind(kind, n));

test('no one-line fault of the solver or its pool gets a wrong answer past the proof', async () => {
  const large = POOLED.map((text) => ({ text, right: solve(text).answer }));
  const small = smallRoads(300).map((road) => ({ text: formatRoad(road), right: bestBySimulation(road).answer }));
  // The large roads come first, so that a busy machine still reaches the pool.
  const cases = [...large, ...small].map(({ text, right }) => ({ bytes: Buffer.from(text), right }));
  const refused = [];
  const escaped = new Set();
  let mutants = 0;
  for (const { file, line, code } of mutantsOf(await bundled())) {
    let isRefused = false;
    const tryAll = ({ prove }) => {
      for (const { bytes, right } of cases) {
        try {
          const { answer, flaw } = prove(bytes);
          if (flaw) isRefused = true;
          else if (answer !== right) escaped.add(line);
        } catch {
          // A solver that throws gives no answer.
        }
      }
    };
    const load = new Function(`${code}; return proof;`);
    try {
      runInContext('tryAll(load())', createContext({ tryAll, load }), { timeout: LOOP_MS });
    } catch {
      // Nor does one that never ends.
    }
    mutants++;
    if (isRefused) refused.push(file);
  }
  console.log(`The proof refused an answer of ${refused.length} of ${mutants} mutants.`);
  expect([...escaped]).toEqual([]);
  expect(refused.length).toBeGreaterThan(50);
  expect(refused).toContain('lib/core/solver/scratch.ts');
});
