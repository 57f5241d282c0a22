/** `push`, `status` and `remove` over a slow link, with `aws s3 sync` as the peer. Needs Debian's awscli. */
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { grouped } from '../../lib/base/counts.ts';
import { ROAD_KINDS, textOfKind } from '../../lib/core/suite/road-kinds.ts';
import { CLI, inTurn, type Sample, SCRATCH, timeProcess } from './measure.ts';
import { atMost, type Goal, printTable, underSeconds } from './print.ts';
import { type SlowLink, slowLinkTo } from './slow-link.ts';
import { smallPairs } from './small-tests.ts';
import { type BenchCloud, withStack } from './stack.ts';

const DELAY_MS = 50;
const PAIRS = 1000;
const FULL_SIZE_TESTS = 50;
const FOLDER = join(SCRATCH, 'round');
/** BENCH_COMMAND may name another build's cli.js, to measure that against the same service. */
const COMMAND = process.env.BENCH_COMMAND ?? CLI;
const AWS_SETTINGS = {
  AWS_ACCESS_KEY_ID: 'local',
  AWS_SECRET_ACCESS_KEY: 'local',
  AWS_DEFAULT_REGION: 'us-east-1',
  AWS_EC2_METADATA_DISABLED: 'true',
};

/** From a name such as "17.in" or "17.ans". */
const LAYOUTS: Record<string, (name: string) => string> = {
  '17.in': (name) => name,
  'in/test17.txt': (name) => name.replace(/(\d+)\.in/, 'in/test$1.txt').replace(/(\d+)\.ans/, 'out/test$1.txt'),
};

interface Bench {
  stack: BenchCloud;
  link: SlowLink;
}

interface Measured {
  ms: number;
  /** The command's own. */
  requests: number;
  /** Those that the functions made because of it. */
  serviceRequests: number;
  /** The share of the machine's processor time that was in use. Near 1, the emulator's work is the limit, and not the link. */
  busy: number;
}

export async function benchPush(): Promise<Goal[]> {
  const rows: string[][] = [];
  const goals: Goal[] = [];
  for (const [layout, rename] of Object.entries(LAYOUTS)) {
    const files = new Map([...smallPairs(PAIRS)].map(([name, text]) => [rename(name), text]));
    const measured = await withFolder(files, (bench) => measurePairs(bench, rename('7.in')));
    for (const [step, each] of Object.entries(measured)) rows.push(rowOf(`${step}, as ${layout}`, each));
    const { 'First push': first, 'Push again': again, 'aws s3 sync again': sync, 'Push one edit': edit } = measured;
    goals.push(
      mostRequests(`Requests of a push that changes nothing, as ${layout}`, again, 40),
      mostRequests(`Requests of a push of one edit, as ${layout}`, edit, 100),
      atMost(`Time of a push that changes nothing, against aws s3 sync, as ${layout}`, again.ms / sync.ms, 1.5),
      underSeconds(`First push, as ${layout}`, first.ms, 8),
      underSeconds(`status, as ${layout}`, measured.status.ms, 2.5),
      underSeconds(`remove, as ${layout}`, measured.remove.ms, 8),
    );
  }
  rows.push(rowOf(`Push ${FULL_SIZE_TESTS} full-size tests again`, await measureFullSize()));
  const title = `${grouped(PAIRS)} loose pairs, with ${DELAY_MS} ms added to each request`;
  printTable(title, [['Step', 'Time', 'Requests', "The service's requests", 'Processors busy'], ...rows]);
  return goals;
}

async function measurePairs(bench: Bench, edited: string): Promise<Record<string, Measured>> {
  const push = (): Promise<Sample> => ours(bench, 'push', FOLDER);
  const first = await once(bench, push, `${grouped(PAIRS)} match`);
  const [again, sync] = await repeatedly(bench, [push, () => awsSync(bench)]);
  const [status] = await repeatedly(bench, [() => ours(bench, 'status', 'round/')]);
  // A blank line at the end changes the file, and leaves its answer a match.
  writeFileSync(join(FOLDER, edited), '\n', { flag: 'a' });
  const edit = await once(bench, push, `${grouped(PAIRS)} match`);
  const remove = await once(
    bench,
    () => ours(bench, 'remove', 'round', '--yes'),
    `Removed ${grouped(4 * PAIRS)} files`,
  );
  return { 'First push': first, 'Push again': again, 'aws s3 sync again': sync, 'Push one edit': edit, status, remove };
}

function measureFullSize(): Promise<Measured> {
  const texts = Array.from({ length: FULL_SIZE_TESTS }, (_, i) => textOfKind(ROAD_KINDS.random, 200_000, i));
  return withFolder(new Map(texts.map((text, i) => [`${i}.in`, text])), async (bench) => {
    const push = (): Promise<Sample> => ours(bench, 'push', FOLDER);
    await once(bench, push, `${FULL_SIZE_TESTS} solved`);
    const [again] = await repeatedly(bench, [push]);
    return again;
  });
}

/** Writes the files to the folder, and lends out a local cloud that grades what is uploaded. */
async function withFolder<T>(files: Map<string, string>, use: (bench: Bench) => Promise<T>): Promise<T> {
  rmSync(FOLDER, { recursive: true, force: true });
  for (const [name, text] of files) {
    mkdirSync(dirname(join(FOLDER, name)), { recursive: true });
    writeFileSync(join(FOLDER, name), text);
  }
  // S3's times are whole seconds, and aws would send again a file that looks newer than its upload.
  await sleep(1000);
  const withLink = async (stack: BenchCloud): Promise<T> => {
    const link = await slowLinkTo(stack.awsUrl, DELAY_MS);
    return use({ stack, link }).finally(link.close);
  };
  return withStack(withLink, 0, {}, { sendsEvents: true });
}

function ours({ link }: Bench, ...args: string[]): Promise<Sample> {
  return timeProcess(
    [process.execPath, COMMAND, ...args, '--local', '--endpoint-url', link.url],
    undefined,
    AWS_SETTINGS,
  );
}

function awsSync({ stack, link }: Bench): Promise<Sample> {
  const command = ['/usr/bin/aws', '--endpoint-url', link.url, 's3', 'sync', FOLDER, `s3://${stack.input.name}/round`];
  return timeProcess(command, undefined, AWS_SETTINGS);
}

/** For a step that changes the buckets, and so cannot be repeated. Its output must have `wanted` in it. */
async function once(bench: Bench, run: () => Promise<Sample>, wanted = ''): Promise<Measured> {
  const { stack, link } = bench;
  link.requests = 0;
  stack.calls.length = 0;
  const before = processorTimes();
  const { ms, output = '' } = await run();
  const after = processorTimes();
  const busy = 1 - (after.idle - before.idle) / (after.all - before.all);
  if (!output.includes(wanted)) throw new Error(`The command did not print "${wanted}": ${output.slice(-200)}`);
  await stack.idle();
  return { ms, requests: link.requests, serviceRequests: stack.calls.length, busy };
}

function processorTimes(): { idle: number; all: number } {
  const total = { idle: 0, all: 0 };
  for (const { times } of cpus()) {
    total.idle += times.idle;
    total.all += times.idle + times.user + times.nice + times.sys + times.irq;
  }
  return total;
}

/** The median time of each, run in turn, with the requests of one more run. */
async function repeatedly(bench: Bench, rivals: (() => Promise<Sample>)[]): Promise<Measured[]> {
  const times = await inTurn(rivals, 5, 0);
  const measured: Measured[] = [];
  for (const [i, rival] of rivals.entries()) measured.push({ ...(await once(bench, rival)), ms: times[i].ms });
  return measured;
}

function rowOf(step: string, { ms, requests, serviceRequests, busy }: Measured): string[] {
  return [step, `${(ms / 1000).toFixed(2)} s`, String(requests), String(serviceRequests), `${Math.round(100 * busy)}%`];
}

function mostRequests(measure: string, { requests, serviceRequests }: Measured, most: number): Goal {
  const all = requests + serviceRequests;
  return { measure, target: `at most ${most}`, measured: String(all), met: all <= most };
}
