import { gzipSync } from 'node:zlib';
import { mapLimited } from '../../lib/base/concurrency.ts';
import { solve } from '../../lib/core/solve.ts';
import { ROAD_KINDS, textOfKind } from '../../lib/core/suite/road-kinds.ts';
import { SAMPLES } from '../../lib/core/suite/samples.ts';
import { percentile, timeCall } from './measure.ts';
import { type Goal, megabytes, ms, printTable } from './print.ts';
import { withStack } from './stack.ts';

const QUARTERS = 4;

/** A bounded load on loopback. Client, gateway and functions all share the machine. */
export async function benchEndpoint(): Promise<Goal[]> {
  const fullSize = textOfKind(ROAD_KINDS.covering);
  printTable('Endpoint', [
    ['Body', 'Requests', 'At once', 'A second', 'p50', 'p99', 'Errors', 'Peak memory after each quarter'],
    ['first sample', ...(await load(SAMPLES['sample-1'], Buffer.from, 40_000, 4))],
    ['full-size, gzipped', ...(await load(fullSize, gzipSync, 400, 2))],
  ]);
  return [];
}

function load(text: string, encode: (text: string) => Buffer, count: number, atOnce: number): Promise<string[]> {
  const request = { method: 'POST', body: new Uint8Array(encode(text)), headers: { accept: 'text/plain' } };
  const right = `${solve(text).answer}\n`;
  return withStack(async ({ apiUrl, functions }) => {
    const post = () => timeCall(async () => (await fetch(`${apiUrl}/solve`, request)).text());
    const send = (requests: number) => mapLimited(Array.from({ length: requests }), atOnce, post);
    await send(10 * atOnce);
    const samples = await send(0);
    const memory = [] as string[];
    const began = performance.now();
    while (memory.length < QUARTERS) {
      samples.push(...(await send(count / QUARTERS)));
      memory.push(megabytes(functions.api.peakMemory));
    }
    const rate = Math.round((1000 * count) / (performance.now() - began));
    const latencies = samples.map((sample) => sample.ms);
    const errors = samples.filter(({ output }) => output !== right).length;
    const p50 = ms(percentile(latencies, 50));
    const p99 = ms(percentile(latencies, 99));
    return [count, atOnce, rate, p50, p99, errors, memory.join(', ')].map(String);
  });
}
