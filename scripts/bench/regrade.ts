import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { mapLimited } from '../../lib/base/concurrency.ts';
import type { Report } from '../../lib/batch/report/tally.ts';
import { solve } from '../../lib/index.ts';
import { zipOf } from '../../lib/tools/disk/write-files.ts';
import { ROOT } from '../bundle.ts';
import { PRICES } from './batches.ts';
import { atMost, type Goal, megabytes, printTable } from './print.ts';
import { smallTest } from './small-tests.ts';
import { type BenchCloud, invoke, withStack } from './stack.ts';

const ACTIONS = ['s3:GetObject', 's3:ListBucket', 's3:PutObject', 's3:DeleteObject', 'sqs:SendMessage'];
/** A row of the manual's table of names: who uses the layout, a test, and its expected answer. */
const LAYOUT = /^\| ([^`|]+?) +\| `(.+?)` +\| `(.+?)` +\| `.+?` +\|$/gm;
/** What sets one test apart in such a name: its last number, or else the "a" of "a.txt" or the "A" of "inputA.txt". */
const OWN_PART = /\d+(?=\D*$)|(?<=^|\/)a(?=\.)|A(?=\.)/;
const PAIRS = 300;
const ZIPS = 1000;

/** Regrades 50-light tests, 100 to a folder: first with every output missing, then with nothing to mend. */
export async function benchRegrade(): Promise<Goal[]> {
  const rows: string[][] = [];
  let requests = 0;
  for (const count of [2_000, 20_000]) {
    await withStack(async (stack) => {
      const put = (i: number) => stack.put(`${Math.floor(i / 100)}/${i}.in`, smallTest(i));
      await mapLimited([...Array(count).keys()], 16, put);
      rows.push(await measureRegrade(stack, count, count));
      requests = callsOf(stack, 's3:') / count;
      rows.push(await measureRegrade(stack, count, 0));
    });
  }
  printTable('Regrade, with requests for each test', [
    ['Tests', 'Outputs', 'Time', 'Lister', 'Worker', 'GET', 'LIST', 'PUT', 'DELETE', 'SQS sends'],
    ...rows,
  ]);
  // The least is 3: a GET and two PUTs.
  return [requestsGoal('S3 requests for each test, with every output missing', requests, 3.5)];
}

/** Regrades pairs with nothing to mend, in each layout of docs/batches.md. The least is 2 requests for a pair. */
export async function benchLayouts(): Promise<Goal[]> {
  const rows: { layout: string; requests: number; lists: number }[] = [];
  for (const [, layout, test, answer] of readFileSync(join(ROOT, 'docs/batches.md'), 'utf8').matchAll(LAYOUT)) {
    await withStack(async (stack) => {
      await mapLimited([...Array(PAIRS).keys()], 16, async (i) => {
        await stack.put(`round/${test.replace(OWN_PART, String(i))}`, smallTest(i));
        await stack.put(`round/${answer.replace(OWN_PART, String(i))}`, `${solve(smallTest(i)).answer}\n`);
      });
      await regradeAll(stack);
      await measureRegrade(stack, PAIRS, 0, 'match');
      rows.push({ layout, requests: callsOf(stack, 's3:') / PAIRS, lists: callsOf(stack, 's3:ListBucket') / PAIRS });
    });
  }
  printTable(`Regrade of ${PAIRS} pairs with nothing to mend`, [
    ['Layout', 'S3 requests for each pair', 'Of which LISTs'],
    ...rows.map(({ layout, requests, lists }) => [layout, requests.toFixed(2), lists.toFixed(2)]),
  ]);
  return [
    requestsGoal('S3 requests for each pair, in the worst layout', Math.max(...rows.map((row) => row.requests)), 2.3),
    requestsGoal('LISTs for each pair, in the worst layout', Math.max(...rows.map((row) => row.lists)), 0.15),
  ];
}

/** Regrades pairs with nothing to mend, loose and then each in a zip of its own. The least is 1 request for a zip. */
export async function benchArchives(): Promise<Goal[]> {
  const measure = (packed: boolean): Promise<number[]> =>
    withStack(async (stack) => {
      await mapLimited([...Array(ZIPS).keys()], 16, async (i) => {
        const pair = new Map([
          [`${i}.in`, smallTest(i)],
          [`${i}.ans`, `${solve(smallTest(i)).answer}\n`],
        ]);
        if (packed) await stack.put(`round/${i}.zip`, await buffer(zipOf(pair)));
        else for (const [name, text] of pair) await stack.put(`round/${name}`, text);
      });
      await regradeAll(stack);
      await measureRegrade(stack, ZIPS, 0, 'match');
      const price = stack.calls.reduce((sum, action) => sum + (PRICES[action] ?? 0), 0);
      return [callsOf(stack, 's3:'), callsOf(stack, 's3:ListBucket'), price * 1e6].map((total) => total / ZIPS);
    });
  const loose = await measure(false);
  const [requests, lists, price] = await measure(true);
  printTable(`Regrade of ${ZIPS} pairs with nothing to mend`, [
    ['Pairs', 'S3 requests for each', 'Of which LISTs', 'Dollars a million'],
    ['loose', ...loose.map((figure) => figure.toFixed(2))],
    ['each in a zip', ...[requests, lists, price].map((figure) => figure.toFixed(2))],
  ]);
  return [
    requestsGoal('S3 requests for each small zip', requests, 2.5),
    requestsGoal('LISTs for each small zip', lists, 0.2),
    atMost('Their price, against the same tests loose', price / loose[2], 2),
  ];
}

export async function regradeAll({ functions, output, idle }: BenchCloud): Promise<Report> {
  const { report } = await invoke<{ report: string }>(functions.regrade, {});
  await idle();
  return JSON.parse((await output.read(report))?.text ?? 'null');
}

async function measureRegrade(
  stack: BenchCloud,
  count: number,
  missing: number,
  verdict: 'solved' | 'match' = 'solved',
): Promise<string[]> {
  const both = [stack.functions.regrade, stack.functions.worker];
  for (const each of both) each.reset();
  stack.calls.length = 0;
  const { counts, started, finished } = await regradeAll(stack);
  if (counts[verdict] !== count || counts.repaired !== missing) {
    throw new Error(`Wrong counts: ${JSON.stringify(counts)}`);
  }
  return [
    String(count),
    missing > 0 ? 'missing' : 'right',
    `${((Date.parse(finished) - Date.parse(started)) / 1000).toFixed(1)} s`,
    ...both.map(({ peakMemory }) => megabytes(peakMemory)),
    ...ACTIONS.map((action) => (callsOf(stack, action) / count).toFixed(4)),
  ];
}

function callsOf({ calls }: BenchCloud, start: string): number {
  return calls.filter((call) => call.startsWith(start)).length;
}

function requestsGoal(measure: string, requests: number, most: number): Goal {
  return { measure, target: `at most ${most}`, measured: requests.toFixed(2), met: requests <= most };
}
