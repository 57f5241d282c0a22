/** The built functions on MinIO, which sends the events and holds each function to its role in serverless.yml. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { CreateBucketCommand, PutBucketNotificationConfigurationCommand } from '@aws-sdk/client-s3';
import { AssumeRoleCommand, STSClient } from '@aws-sdk/client-sts';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Bucket } from '../../lib/service/storage/bucket.ts';
import { s3Client } from '../../lib/service/storage/clients.ts';
import { startCloud, urlOf } from '../../scripts/local-cloud/cloud.ts';
import { readWiring } from '../../scripts/local-cloud/wiring.ts';
import { zip } from '../support/archives.js';
import { cli, jsonOf, useFolders } from '../support/commands.js';
import { usersView } from '../support/stack.js';
import { ELEVEN, FOUR, THREE } from '../support/texts.js';
import { until } from '../support/until.js';

const ADMIN = { accessKeyId: 'local', secretAccessKey: 'local-secret' };
const newFolder = useFolders();
const wiring = readWiring({ regradeSchedule: 'none' });
const roles = {};
const faults = [];
let minio;
let endpoint;
let webhook;
let cloud;
let user;

async function listening(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server;
}

async function startMinio() {
  const probe = await listening(createServer());
  const url = urlOf(probe);
  await once(probe.close(), 'close');
  const env = {
    PATH: process.env.PATH,
    HOME: newFolder(),
    MINIO_ROOT_USER: ADMIN.accessKeyId,
    MINIO_ROOT_PASSWORD: ADMIN.secretAccessKey,
    MINIO_BROWSER: 'off',
    MINIO_UPDATE: 'off',
    MINIO_NOTIFY_WEBHOOK_ENABLE_UPLOAD: 'on',
    MINIO_NOTIFY_WEBHOOK_ENDPOINT_UPLOAD: urlOf(webhook),
  };
  minio = spawn('minio', ['server', newFolder(), '--address', new URL(url).host], { env, stdio: 'ignore' });
  await once(minio, 'spawn');
  await until(async () => (await fetch(`${url}/minio/health/cluster`).catch(() => ({}))).ok);
  return url;
}

/** A session that may do only what the function's role lets it do in S3. */
async function sessionFor({ id, statements }) {
  const Statement = statements.filter(({ Action }) => Action.some((action) => action.startsWith('s3:')));
  const Policy = JSON.stringify({ Version: '2012-10-17', Statement });
  const request = new AssumeRoleCommand({ RoleArn: `arn:aws:iam::0:role/${id}`, RoleSessionName: id, Policy });
  const { Credentials } = await new STSClient({ endpoint, credentials: ADMIN }).send(request);
  const { AccessKeyId, SecretAccessKey, SessionToken } = Credentials;
  return { accessKeyId: AccessKeyId, secretAccessKey: SecretAccessKey, sessionToken: SessionToken };
}

beforeAll(async () => {
  const notifications = new Map(wiring.buckets.map((bucket) => [bucket.name, bucket.notifications.splice(0)]));
  webhook = await listening(
    createServer(async (request, response) => {
      const { error } = request.method === 'POST' ? await cloud.functions.upload.invoke(await json(request)) : {};
      if (error) faults.push(error);
      response.end();
    }),
  );
  endpoint = await startMinio();
  cloud = await startCloud({ wiring, environment: async () => ({ AWS_ENDPOINT_URL_S3: endpoint }) });
  for (const id of ['upload', 'regrade', 'worker']) {
    const credentials = await sessionFor(wiring.functions[id]);
    roles[id] = s3Client({ endpoint, credentials });
    Object.assign(cloud.functions[id].environment, {
      AWS_ACCESS_KEY_ID: credentials.accessKeyId,
      AWS_SECRET_ACCESS_KEY: credentials.secretAccessKey,
      AWS_SESSION_TOKEN: credentials.sessionToken,
    });
  }
  const s3 = s3Client({ endpoint, credentials: ADMIN });
  for (const [name, wanted] of notifications) {
    await s3.send(new CreateBucketCommand({ Bucket: name }));
    if (wanted.length === 0) continue;
    const QueueConfigurations = [
      { QueueArn: 'arn:minio:sqs::UPLOAD:webhook', Events: wanted.map(({ event }) => event) },
    ];
    const request = { Bucket: name, NotificationConfiguration: { QueueConfigurations } };
    await s3.send(new PutBucketNotificationConfigurationCommand(request));
  }
  user = usersView(cloud, s3);
});

afterAll(async () => {
  await cloud?.stop();
  webhook.close().closeAllConnections();
  if (minio.kill('SIGKILL')) await once(minio, 'exit');
});

async function upload(key, body, isGraded) {
  await user.put(key, body);
  await until(async () => faults.length > 0 || isGraded(await user.result(key)));
  expect(faults).toEqual([]);
}

test('uploads are graded, replaced and made invalid', async () => {
  await upload('a b/1.in', ELEVEN, (result) => result?.answer === 11);
  await upload('a b/1.in', FOUR, (result) => result.answer === 4);
  expect(await user.answer('a b/1.ans')).toBe('4\n');
  await upload('a b/1.in', 'spoilt', (result) => result.verdict === 'invalid');
  expect(await user.answer('a b/1.ans')).toBeUndefined();
  await upload('round.zip', await zip({ '1.in': THREE }), (result) => result?.counts);
  expect(await user.answer('round.zip/1.ans')).toBe('3\n');
});

test('a regrade mends a wrong answer and a missing one, and reports both', async () => {
  for (const name of ['1', '2']) await upload(`mend/${name}.in`, FOUR, Boolean);
  await user.output.overwrite('answers/mend/1.ans', '5\n');
  await user.output.delete('answers/mend/2.ans');
  const { complete, counts } = await user.regrade({ prefix: 'mend/' });
  expect(complete).toBe(true);
  expect(counts).toMatchObject({ tests: 2, solved: 2, failed: 0 });
  expect([await user.answer('mend/1.ans'), await user.answer('mend/2.ans')]).toEqual(['4\n', '4\n']);
});

test.each([
  ['upload', 'input', '1.in'],
  ['upload', 'output', 'regrades/report.html'],
  ['worker', 'input', '1.in'],
  ['regrade', 'output', 'answers/1.ans'],
  ['regrade', 'output', 'changes/1.json'],
])('%s may not write to the %s bucket at %s', async (id, bucket, key) => {
  await expect(new Bucket(roles[id], user[bucket].name).overwrite(key, '')).rejects.toMatchObject({
    name: 'AccessDenied',
  });
});

test.each(['upload', 'worker'])('%s may write a record of changes, but not read or delete one', async (id) => {
  const output = new Bucket(roles[id], user.output.name);
  await output.overwrite(`changes/${id}.json`, '{}');
  await expect(output.read(`changes/${id}.json`)).rejects.toMatchObject({ name: 'AccessDenied' });
  await expect(output.delete(`changes/${id}.json`)).rejects.toMatchObject({ name: 'AccessDenied' });
});

test('remove takes a round out of both buckets, and leaves its neighbour', async () => {
  for (const key of ['round-1/in/a.txt', 'round-10/1.in']) await upload(key, FOUR, Boolean);
  await upload('round-1/b.zip', zip({ '1.in': THREE }), Boolean);
  const buckets = ['--input-bucket', user.input.name, '--output-bucket', user.output.name];
  const env = { AWS_ACCESS_KEY_ID: ADMIN.accessKeyId, AWS_SECRET_ACCESS_KEY: ADMIN.secretAccessKey };
  const args = ['remove', 'round-1', '--yes', '--json', ...buckets, '--endpoint-url', endpoint];
  const { code, inputs, outputs } = jsonOf(await cli(args, { env }));
  expect(code).toBe(0);
  expect(inputs).toHaveLength(2);
  expect(outputs).toHaveLength(6);
  const left = [...(await user.input.list('')), ...(await user.output.list(''))].map(({ key }) => key);
  expect(left.filter((key) => key.includes('round-1'))).toEqual([
    'round-10/1.in',
    'answers/round-10/1.ans',
    'results/round-10/1.in.json',
  ]);
});
