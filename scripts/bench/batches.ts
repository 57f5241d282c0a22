import { buffer } from 'node:stream/consumers';
import { mapLimited } from '../../lib/base/concurrency.ts';
import { ANSWERS } from '../../lib/service/pipeline/keys.ts';
import { zipOf } from '../../lib/tools/disk/write-files.ts';
import { timeCall } from './measure.ts';
import { type Goal, printTable } from './print.ts';
import { smallTest } from './small-tests.ts';
import { type BenchCloud, invoke, S3_DELAY_MS, uploadEvent, withStack } from './stack.ts';

const TESTS = 1000;
/** List prices in us-east-1, in dollars. */
export const PRICES: Record<string, number> = {
  's3:GetObject': 0.0004e-3,
  's3:ListBucket': 0.005e-3,
  's3:PutObject': 0.005e-3,
};
const GB_SECOND = 0.0000133;
const INVOCATION = 0.2e-6;

/** What the upload function takes for 1,000 tests of 50 lights. The user's own PUTs are not counted. */
export async function benchBatches(): Promise<Goal[]> {
  const named = (prefix: string, ending = 'in'): Map<string, string> =>
    new Map(Array.from({ length: TESTS }, (_, i) => [`${prefix}${i}.${ending}`, smallTest(i)]));
  const batches = {
    'loose, as 17.in': named('a/'),
    'loose, as test17.in': named('b/test'),
    'loose, as in/test17.txt': named('d/in/test', 'txt'),
    'in one zip': new Map([['c/tests.zip', await buffer(zipOf(named('')))]]),
  };
  const rows: string[][] = [];
  for (const [name, files] of Object.entries(batches)) {
    rows.push([name, ...(await withStack((stack) => measureBatch(stack, files), S3_DELAY_MS))]);
  }
  printTable('1,000 small tests', [['Tests', 'Function time', 'GET', 'LIST', 'PUT', 'List price'], ...rows]);
  return [];
}

async function measureBatch(stack: BenchCloud, files: Map<string, string | Buffer>): Promise<string[]> {
  const { upload } = stack.functions;
  await mapLimited([...files], 16, ([key, body]) => stack.put(key, body));
  const samples = await mapLimited([...files.keys()], 4, (key) => timeCall(() => invoke(upload, uploadEvent(key))));
  const answers = await stack.output.list(ANSWERS);
  if (answers.length !== TESTS) throw new Error(`There are ${answers.length} answers.`);
  const seconds = samples.reduce((sum, { ms }) => sum + ms / 1000, 0);
  const lambda = (seconds * GB_SECOND * upload.spec.memorySize) / 1024 + files.size * INVOCATION;
  const price = stack.calls.reduce((sum, action) => sum + PRICES[action], lambda);
  const counts = Object.keys(PRICES).map((action) => String(stack.calls.filter((call) => call === action).length));
  return [`${seconds.toFixed(1)} s`, ...counts, `$${price.toFixed(3)}`];
}
