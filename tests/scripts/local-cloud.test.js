import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Bucket } from '../../lib/service/storage/bucket.ts';
import { s3Client } from '../../lib/service/storage/clients.ts';
import { clientConfig, startCloud } from '../../scripts/local-cloud/cloud.ts';
import { OrderedStore } from '../../scripts/local-cloud/ordered-store.ts';
import { scheduleOf } from '../../scripts/local-cloud/schedule.ts';
import { useFolders } from '../support/commands.js';
import { usersView, useStack } from '../support/stack.js';
import { until } from '../support/until.js';

const newFolder = useFolders();
const stack = useStack({
  rewire({ functions }) {
    functions.upload.timeoutMs = 2000;
  },
});

test('a data folder keeps every key, with its bytes, ETag and time, and writes nothing outside itself', () => {
  const around = newFolder();
  const open = () => {
    const store = new OrderedStore(join(around, 'data'));
    store.createBucket('bucket');
    return store;
  };
  const store = open();
  const keys = [
    'a',
    'a/b',
    'c/d',
    'c',
    '../../x',
    '/y',
    'e/',
    'f//g',
    'h\n',
    'x'.repeat(300),
    'gone',
    'gone/too',
    'é 表',
  ];
  for (const key of [...keys, 'a', 'a/b']) store.putObject('bucket', key, Buffer.from(`${key} ${Math.random()}`));
  for (const key of ['gone', 'gone/too']) store.deleteObject('bucket', key);
  const id = store.createMultipartUpload('bucket', 'parts');
  const { etag } = store.uploadPart(id, 1, Buffer.from('part'));
  store.completeMultipartUpload(id, [{ partNumber: 1, etag }]);
  const contents = (each) =>
    each
      .listObjects('bucket')
      .objects.map(({ key, body, etag, lastModified }) => [key, String(body), etag, lastModified]);
  expect(contents(store)).toHaveLength(12);
  expect(contents(open())).toEqual(contents(store));
  expect(readdirSync(around)).toEqual(['data']);
});

test('an object that came in parts is at its plain path, where a corrected file takes its place', () => {
  const data = newFolder();
  const open = () => {
    const store = new OrderedStore(data);
    store.createBucket('bucket');
    return store;
  };
  const store = open();
  const id = store.createMultipartUpload('bucket', 'a/1.in');
  store.completeMultipartUpload(id, [{ partNumber: 1, etag: store.uploadPart(id, 1, Buffer.from('old')).etag }]);
  expect(readFileSync(join(data, 'bucket/a/1.in'), 'utf8')).toBe('old');
  writeFileSync(join(data, 'bucket/a/1.in'), 'new');
  const { body, etag } = open().getObject('bucket', 'a/1.in');
  expect(String(body)).toBe('new');
  expect(etag).toMatch(/^"[\da-f]{32}"$/);
});

test("a call outside a function's role is refused", async () => {
  const credentials = { accessKeyId: 'late-for-work-local-upload', secretAccessKey: 'local' };
  const s3 = s3Client({ ...clientConfig(stack.cloud.awsUrl), credentials });
  await expect(new Bucket(s3, stack.input.name).overwrite('1.in', '')).rejects.toMatchObject({ name: 'AccessDenied' });
  await expect(new Bucket(s3, stack.output.name).overwrite('regrades/x', '')).rejects.toMatchObject({
    name: 'AccessDenied',
  });
  const refused = stack.calls.filter(({ allowed }) => !allowed);
  expect(refused).toHaveLength(2);
  stack.calls = stack.calls.filter((call) => !refused.includes(call));
});

test('a function that overruns its timeout is killed', async () => {
  stack.intercept = (call) => call.url.includes('stuck') || undefined;
  const { error } = await stack.cloud.functions.upload.invoke({ Records: [{ s3: { object: { key: 'stuck/1.in' } } }] });
  expect(error.errorType).toBe('Sandbox.Timedout');
  expect(stack.logs.at(-1).line).toContain('Task timed out after 2 seconds');
});

test("schedules are read as EventBridge reads them, and the regrade's is honoured", async () => {
  const sunday = new Date('2026-12-20T12:00:00Z');
  expect(scheduleOf('cron(30 3 ? * 2 *)').nextRun(sunday)).toEqual(new Date('2026-12-21T03:30:00Z'));
  expect(Math.round((scheduleOf('rate(2 hours)').nextRun() - Date.now()) / 60_000)).toBe(120);
  // The clock stands just before 03:00, when the template's schedule falls due, until the cloud has started.
  vi.useFakeTimers({ toFake: ['Date'], now: new Date('2026-12-21T02:59:58Z') });
  onTestFinished(() => vi.useRealTimers());
  const cloud = await startCloud();
  onTestFinished(() => cloud.stop());
  vi.setSystemTime(new Date('2026-12-21T03:00:00Z'));
  const { json } = usersView(cloud, cloud.s3);
  const { report } = await until(() => json('regrades/latest.json'));
  expect(await json(report)).toMatchObject({ complete: true, dryRun: false, prefix: '' });
});
