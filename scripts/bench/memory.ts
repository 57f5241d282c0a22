import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import tar from 'tar-stream';
import { grouped } from '../../lib/base/counts.ts';
import { CONTEST_LIGHTS, MAX_LIGHTS } from '../../lib/core/input/limits.ts';
import { FULL_SIZE_KINDS } from '../../lib/core/suite/full-size-kinds.ts';
import { textOfKind } from '../../lib/core/suite/road-kinds.ts';
import { SAMPLES } from '../../lib/core/suite/samples.ts';
import type { LocalFunction } from '../local-cloud/lambda.ts';
import { type Goal, megabytes, ms, printTable, underMegabytes } from './print.ts';
import { regradeAll } from './regrade.ts';
import { invoke, uploadEvent, withStack } from './stack.ts';

const listOf = (length: number, item: (i: number) => string): string =>
  Array.from({ length }, (_, i) => item(i)).join();
/** The first is refused before it is parsed. The others have as many parts as the endpoint will parse, and then numbers. */
const NO_TESTS: Record<string, () => string> = {
  'too many objects': () => `{"a":[${listOf(2_790_000, () => '{}')}]}`,
  'objects of many shapes': () => filledUp(`[${listOf(249_000, (i) => `{"k${i}":0.5}`)}]`),
  'deep arrays': () => filledUp('['.repeat(499_000) + ']'.repeat(499_000)),
  names: () => filledUp(`{${listOf(499_000, (i) => `"k${i.toString(36)}":0`)}}`),
};

function filledUp(value: string): string {
  return `{"a":${value},"b":[${listOf((8e6 - value.length) / 2, () => '0')}]}`;
}

/** What each function needs for the heaviest inputs that it accepts, from a cold start, with memoryLimit=512. */
export async function benchMemory(): Promise<Goal[]> {
  const rows = [['Function', 'Input', 'Time', 'Peak memory', 'Memory size']];
  let jsonPeak = 0;
  await withStack(
    async (stack) => {
      const { api, upload, worker } = stack.functions;
      const measure = async (target: LocalFunction, input: string, work: () => Promise<unknown>): Promise<void> => {
        target.reset();
        const began = performance.now();
        await work();
        const { id, memorySize } = target.spec;
        rows.push([id, input, ms(performance.now() - began), megabytes(target.peakMemory), `${memorySize} MB`]);
      };
      const measureUpload = async (input: string, key: string, body: string | Buffer): Promise<void> => {
        await stack.put(key, body);
        await measure(upload, input, () => invoke(upload, uploadEvent(key)));
      };

      const n = 1_390_000;
      const body = gzipSync(`${n} 9\n${'1 0\n'.repeat(n)}${'1 '.repeat(n - 1)}`);
      await measure(api, '8 MiB with a stop at every light, explained', async () => {
        const { status } = await fetch(`${stack.apiUrl}/solve?explain=true`, { method: 'POST', body });
        if (status !== 200) throw new Error(`The endpoint answered ${status}.`);
      });
      for (const [shape, json] of Object.entries(NO_TESTS)) {
        const request = { method: 'POST', body: gzipSync(json()) };
        await measure(api, `JSON that is no test: ${shape}`, () => fetch(`${stack.apiUrl}/solve`, request));
        jsonPeak = Math.max(jsonPeak, api.peakMemory);
      }
      // The sweep keeps a piece for nearly every light of this road, and then the answer needs a certificate.
      const heaviest = FULL_SIZE_KINDS['blocked-at-the-end'];
      await measureUpload('an archive of 10,000 tests', 'many.tgz', await archiveOf(10_000));
      for (const lights of [CONTEST_LIGHTS, MAX_LIGHTS / 4, MAX_LIGHTS]) {
        await measureUpload(`${grouped(lights)} lights`, 'large/0.in', textOfKind(heaviest, lights));
        const packed = gzipSync(textOfKind(() => ({ light: (i) => [1e9 - 1, i], gap: () => 0 }), lights));
        for (let i = 1; i <= 8; i++) await stack.put(`packed/${i}.in.gz`, packed);
        await measure(worker, `both, and eight gzipped tests of ${grouped(lights)} lights`, () => regradeAll(stack));
      }
    },
    0,
    { memoryLimit: '512' },
  );
  printTable('Memory', rows);
  return [underMegabytes("The endpoint's memory for JSON that is no test", jsonPeak, 200)];
}

async function archiveOf(tests: number): Promise<Buffer> {
  const pack = tar.pack();
  for (let i = 0; i < tests; i++) pack.entry({ name: `${i}.in` }, SAMPLES['sample-1']);
  pack.finalize();
  return gzipSync(await buffer(pack as AsyncIterable<Buffer>));
}
