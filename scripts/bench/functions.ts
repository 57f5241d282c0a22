import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, type Plugin } from 'esbuild';
import { ROAD_KINDS, textOfKind } from '../../lib/core/suite/road-kinds.ts';
import { SAMPLES } from '../../lib/core/suite/samples.ts';
import { FUNCTION_BUNDLE } from '../bundle.ts';
import { LocalFunction } from '../local-cloud/lambda.ts';
import { inTurn, type Sample, SCRATCH, timeCall, timeProcess } from './measure.ts';
import { atMost, type Goal, ms, printTable, times } from './print.ts';
import { type BenchCloud, invoke, S3_DELAY_MS, uploadEvent, withStack } from './stack.ts';

const SAMPLE = SAMPLES['sample-1'];
const YARDSTICK = join(SCRATCH, 'floor.cjs');
const UNPROVED = join(SCRATCH, 'unproved.cjs');
const ONCE = join(SCRATCH, 'once.cjs');
const EMPTY = join(SCRATCH, 'empty.cjs');
const ROUNDS = 41;

const UNPROVED_SOLVER = "{ solveStream as proveStream } from '../../core/solve.ts'";

/** Takes each answer on trust, to show what its proof costs. */
const WITHOUT_PROOF: Plugin = {
  name: 'without-proof',
  setup(builder): void {
    builder.onLoad({ filter: /grading.file\.ts$/ }, ({ path }) => {
      const source = readFileSync(path, 'utf8');
      const contents = source.replace("{ type Proved, proveStream } from '../../core/proof/prove.ts'", UNPROVED_SOLVER);
      if (contents === source) throw new Error(`${path} no longer has the line that the benchmark takes out.`);
      return { contents, loader: 'ts' };
    });
  },
};

/** Each function against the least that its job could cost. */
export async function benchFunctions(): Promise<Goal[]> {
  await build({ ...FUNCTION_BUNDLE, entryPoints: ['scripts/bench/floor.ts'], outfile: YARDSTICK });
  await build({
    ...FUNCTION_BUNDLE,
    entryPoints: ['functions/upload.ts'],
    outfile: UNPROVED,
    plugins: [WITHOUT_PROOF],
  });
  writeFileSync(EMPTY, '');
  writeFileSync(
    ONCE,
    'require(process.argv[2]).handler(JSON.parse(process.argv[3]), {}).then((r) => require("fs").writeSync(1, r?.body ?? ""))',
  );
  const rows = await withStack(
    async (stack) => [
      ['Warm upload, first sample', 'the floor', 2, await warmUpload(stack, YARDSTICK)] as const,
      ['Warm upload, full-size random', 'the floor', 2, await warmUpload(stack, YARDSTICK, 'random')] as const,
      ['Warm upload, full-size covering', 'the floor', 2, await warmUpload(stack, YARDSTICK, 'covering')] as const,
      ['Warm upload, full-size random', 'no proof', 1.15, await warmUpload(stack, UNPROVED, 'random')] as const,
      ['Warm upload, full-size covering', 'no proof', 1.15, await warmUpload(stack, UNPROVED, 'covering')] as const,
      ['Cold API', 'an empty Node process', 1.5, await coldApi(stack)] as const,
      ['Cold upload', 'a bundle of the floor', 1.25, await coldUpload(stack)] as const,
    ],
    S3_DELAY_MS,
  );
  printTable('Functions', [
    ['Measure', 'Ours', 'Yardstick', 'Its time', 'Ratio'],
    ...rows.map(([name, against, , [ours, bare]]) => [
      name,
      ms(ours.ms),
      against,
      ms(bare.ms),
      times(ours.ms / bare.ms),
    ]),
  ]);
  return rows.map(([name, against, most, [ours, bare]]) =>
    atMost(`${name}, against ${against}`, ours.ms / bare.ms, most),
  );
}

let uploads = 0;

/** Has the upload bundle and the yardstick each take new tests. */
async function againstYardstick(
  stack: BenchCloud,
  yardstick: string,
  text: string,
  take: (file: string, event: object) => Promise<Sample>,
) {
  const body = Buffer.from(text);
  const rival = (file: string) => async (): Promise<Sample> => {
    const key = `${uploads++}/1.in`;
    await stack.put(key, body);
    return take(file, uploadEvent(key));
  };
  return inTurn([rival(stack.functions.upload.spec.file), rival(yardstick)], ROUNDS, 10);
}

async function warmUpload(stack: BenchCloud, yardstick: string, kind?: keyof typeof ROAD_KINDS): Promise<Sample[]> {
  const { upload } = stack.functions;
  upload.reset(); // so that neither has a past
  const bare = new LocalFunction({ ...upload.spec, file: yardstick }, upload.environment, () => {});
  const take = (file: string, event: object) => timeCall(() => invoke(file === yardstick ? bare : upload, event));
  return againstYardstick(stack, yardstick, kind ? textOfKind(ROAD_KINDS[kind]) : SAMPLE, take).finally(() =>
    bare.stop(),
  );
}

function coldStart({ environment }: LocalFunction, file: string, event: object): Promise<Sample> {
  return timeProcess([process.execPath, ONCE, file, JSON.stringify(event)], undefined, environment);
}

function coldUpload(stack: BenchCloud): Promise<Sample[]> {
  return againstYardstick(stack, YARDSTICK, SAMPLE, (file, event) => coldStart(stack.functions.upload, file, event));
}

async function coldApi({ functions: { api } }: BenchCloud): Promise<Sample[]> {
  const event = { rawPath: '/solve', requestContext: { http: { method: 'POST' } }, body: SAMPLE };
  const rivals = [() => coldStart(api, api.spec.file, event), () => timeProcess([process.execPath, EMPTY])];
  const samples = await inTurn(rivals, ROUNDS);
  if (!samples[0].output.includes('"answer":11,')) throw new Error('The API bundle gave the wrong answer.');
  return samples;
}
