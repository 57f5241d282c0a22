/** Changes one operator or number of the solver at a time. No such build may get a wrong answer past the proof. */
import { createContext, runInContext } from 'node:vm';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { bestBySimulation, smallRoads } from '../support/simulation.js';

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
];

/** Only ends a mutant that loops for ever. One that is cut short on a busy machine is merely not counted. */
const LOOP_MS = 1000;

/** The bundle's lines, and which of them are the solver's or find the certificate. */
async function bundled() {
  const options = { bundle: true, write: false, format: 'iife', globalName: 'proof' };
  const { outputFiles } = await build({ entryPoints: ['lib/core/proof/prove.ts'], ...options });
  const lines = outputFiles[0].text.split('\n');
  let file = '';
  const untrusted = [...lines.keys()].filter((i) => {
    file = /^ *\/\/ (lib\/\S+)$/.exec(lines[i])?.[1] ?? file;
    return /^lib\/core\/(solver\/|solve\.ts|proof\/certificate)/.test(file) && !/^ *(\/\/|\/?\*)/.test(lines[i]);
  });
  return { lines, untrusted };
}

function* mutantsOf({ lines, untrusted }) {
  for (const i of untrusted) {
    for (const [pattern, replacement] of CHANGES) {
      for (const { 0: found, index } of lines[i].matchAll(pattern)) {
        const line = lines[i].slice(0, index) + replacement + lines[i].slice(index + found.length);
        yield { line: line.trim(), code: lines.with(i, line).join('\n') };
      }
    }
  }
}

test('no one-line fault of the solver gets a wrong answer past the proof', async () => {
  const cases = smallRoads(300).map((road) => ({ road, right: bestBySimulation(road).answer }));
  const counts = { mutants: 0, wrong: 0 };
  const escaped = [];
  for (const { line, code } of mutantsOf(await bundled())) {
    const seen = { wrong: false, escaped: false };
    const tryAll = ({ solveAndProve }) => {
      for (const { road, right } of cases) {
        const { answer, flaw } = solveAndProve({ road: structuredClone(road), warnings: [] });
        seen.wrong ||= answer !== right;
        seen.escaped ||= answer !== right && !flaw;
      }
    };
    const load = new Function(`${code}; return proof;`);
    try {
      runInContext('tryAll(load())', createContext({ tryAll, load }), { timeout: LOOP_MS });
    } catch {
      // A solver that throws or never ends gives no answer.
    }
    counts.mutants++;
    counts.wrong += Number(seen.wrong);
    if (seen.escaped) escaped.push(line);
  }
  console.log(`${counts.wrong} of ${counts.mutants} mutants gave a wrong answer.`);
  expect(escaped).toEqual([]);
  expect(counts.wrong).toBeGreaterThan(50);
});
