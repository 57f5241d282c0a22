/** Has each packaged function that solves tests solve some, on this machine, before anything is sent. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import yauzl from 'yauzl';
import { counted } from '../../lib/base/counts.ts';
import type { Report } from '../../lib/batch/report/tally.ts';
import { MAX_INFLATED_BYTES, MAX_SENT_BYTES } from '../../lib/service/http/limits.ts';
import { ANSWERS, answerKey, resultKey } from '../../lib/service/pipeline/keys.ts';
import { save } from '../../lib/tools/disk/save.ts';
import { zipOf } from '../../lib/tools/disk/write-files.ts';
import { type Cloud, startCloud } from '../local-cloud/cloud.ts';
import { readWiring } from '../local-cloud/wiring.ts';
import { fullSizeTests, type KnownTest, smallTests } from './known-tests.ts';
import type { PackageFolder } from './package-folder.ts';

const TRIAL_ZIP = 'trial.zip';

/** @throws if one gives a wrong answer, or does not run. */
export async function tryPackage(packaged: PackageFolder): Promise<void> {
  const wiring = readWiring({ regradeSchedule: 'none' });
  for (const bucket of wiring.buckets) bucket.notifications = [];
  for (const [id, zip] of packaged.zips()) {
    const unpacked = join(packaged.root, 'unpacked', id);
    await unzip(zip, unpacked);
    wiring.functions[id].file = join(unpacked, `dist/functions/${id}/index.cjs`);
  }
  const small = smallTests();
  const fullSize = fullSizeTests();
  const cloud = await startCloud({ wiring });
  try {
    await tryEndpoint(cloud, [...small, ...fullSize]);
    const tests = await store(cloud, small, fullSize);
    await tryUploads(cloud, tests);
    await tryRegrade(cloud, tests);
  } finally {
    await cloud.stop();
  }
  const all = counted(small.length + fullSize.length, 'test');
  console.log(`The packaged functions answer ${all} rightly, ${fullSize.length} of them at full size.`);
}

async function tryEndpoint({ functions }: Cloud, tests: KnownTest[]): Promise<void> {
  for (const { name, bytes, answer } of tests.filter((test) => test.bytes.length <= MAX_INFLATED_BYTES)) {
    const body = (bytes.length > MAX_SENT_BYTES ? gzipSync(bytes, { level: 1 }) : bytes).toString('base64');
    const event = { rawPath: '/solve', requestContext: { http: { method: 'POST' } }, body, isBase64Encoded: true };
    const { value, error } = await functions.api.invoke(event);
    if (error) throw broken('api', `fails (${error.errorMessage})`);
    const reply = JSON.parse((value as { body: string }).body);
    if (reply.answer !== answer) throw wrong('api', name, reply.answer, answer, reply.detail);
  }
}

/** Puts the small tests and one large one in an archive, and the other large ones beside it. Gives them by their keys. */
async function store({ put }: Cloud, small: KnownTest[], fullSize: KnownTest[]): Promise<Map<string, KnownTest>> {
  const [first, ...loose] = fullSize;
  const packed = [...small, first];
  await put(TRIAL_ZIP, await buffer(zipOf(new Map(packed.map(({ name, bytes }) => [`${name}.in`, bytes])))));
  for (const { name, bytes } of loose) await put(`${name}.in`, bytes);
  const tests = new Map(packed.map((test) => [`${TRIAL_ZIP}/${test.name}.in`, test]));
  for (const test of loose) tests.set(`${test.name}.in`, test);
  return tests;
}

async function tryUploads(cloud: Cloud, tests: Map<string, KnownTest>): Promise<void> {
  const keys = new Set([...tests.keys()].map((key) => key.split('/')[0]));
  const Records = [...keys].map((key) => ({ s3: { object: { key } } }));
  const { error } = await cloud.functions.upload.invoke({ Records });
  await expectAnswers('upload', cloud, tests, error?.errorMessage);
  if (error) throw broken('upload', `fails (${error.errorMessage})`);
}

/** The run finds every answer file missing, so it has to write each one itself. */
async function tryRegrade(cloud: Cloud, tests: Map<string, KnownTest>): Promise<void> {
  const { output } = cloud;
  for (const { key } of await output.list(ANSWERS)) await output.delete(key);
  const { value, error } = await cloud.functions.regrade.invoke({});
  if (error) throw broken('regrade', `fails (${error.errorMessage})`);
  await cloud.idle();
  const written = await output.read((value as { report: string }).report);
  if (!written) throw broken('worker', 'writes no report');
  const { failures, counts }: Report = JSON.parse(written.text);
  await expectAnswers('worker', cloud, tests, failures[0]?.message);
  if (counts.solved !== tests.size) throw broken('worker', `reports ${counts.solved} of ${tests.size} tests as solved`);
}

/** `fault` is what the function itself complained of. */
async function expectAnswers(id: string, cloud: Cloud, tests: Map<string, KnownTest>, fault?: string): Promise<void> {
  const { output } = cloud;
  for (const [key, { name, answer }] of tests) {
    const given = (await output.read(answerKey(key.replace(/in$/, 'ans'))))?.text;
    if (given === `${answer}\n`) continue;
    const { error } = JSON.parse((await output.read(resultKey(key)))?.text ?? '{}');
    throw wrong(id, name, given?.trim(), answer, error?.message ?? fault);
  }
}

function wrong(id: string, test: string, given: unknown, answer: number, reason?: string): Error {
  return broken(id, `answers ${given ?? 'nothing'}, not ${answer}, to the test ${test}${reason ? ` (${reason})` : ''}`);
}

function broken(id: string, fault: string): Error {
  return new Error(`The packaged function ${id} ${fault}, so nothing was sent. "npm test" may show why.`);
}

async function unzip(path: string, folder: string): Promise<void> {
  const zip = await yauzl.fromBufferPromise(readFileSync(path));
  for await (const entry of zip.eachEntry()) {
    if (!entry.fileName.endsWith('/')) {
      save(join(folder, entry.fileName), await buffer(await zip.openReadStreamPromise(entry)));
    }
  }
}
