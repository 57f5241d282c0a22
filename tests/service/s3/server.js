import {
  CreateBucketCommand,
  DeleteBucketCommand,
  DeleteObjectCommand,
  ListObjectVersionsCommand,
  PutBucketVersioningCommand,
} from '@aws-sdk/client-s3';
import { afterAll, beforeAll, expect } from 'vitest';
import { mapLimited } from '../../../lib/base/concurrency.ts';
import { s3Client } from '../../../lib/service/storage/clients.ts';
import { startCloud } from '../../../scripts/local-cloud/cloud.ts';
import { readWiring } from '../../../scripts/local-cloud/wiring.ts';
import { startProxy } from '../../support/proxy.js';
import { s3Event, usersView } from '../../support/stack.js';
import { conditionalWrites } from './conditions.js';

const { S3_TEST_ENDPOINT, S3_TEST_ACCESS_KEY = 'local', S3_TEST_SECRET_KEY = 'local' } = process.env;
if (process.env.MODE === 's3' && !S3_TEST_ENDPOINT) throw new Error('Set S3_TEST_ENDPOINT to the server to test.');

/** Whether the buckets are versioned as the template has them. The local cloud cannot do that. */
export const KEEPS_VERSIONS = Boolean(S3_TEST_ENDPOINT && process.env.S3_TEST_VERSIONED);

async function empty(s3, Bucket) {
  for (;;) {
    const { Versions = [], DeleteMarkers = [] } = await s3.send(new ListObjectVersionsCommand({ Bucket }));
    const all = [...Versions, ...DeleteMarkers];
    if (all.length === 0) return;
    await mapLimited(all, 16, ({ Key, VersionId }) => s3.send(new DeleteObjectCommand({ Bucket, Key, VersionId })));
  }
}

/**
 * The built functions, with new buckets on the server at S3_TEST_ENDPOINT, or else on the local cloud.
 * Not every server sends events, so `upload` delivers them itself.
 */
export function useServer() {
  const server = {};
  const wiring = readWiring({ bucketSuffix: `-${crypto.randomUUID().slice(0, 8)}` });
  for (const bucket of wiring.buckets) bucket.notifications = [];
  const credentials = { accessKeyId: S3_TEST_ACCESS_KEY, secretAccessKey: S3_TEST_SECRET_KEY };
  let proxy;

  beforeAll(async () => {
    if (KEEPS_VERSIONS) {
      const direct = s3Client({ endpoint: S3_TEST_ENDPOINT, credentials });
      proxy = await startProxy(S3_TEST_ENDPOINT, conditionalWrites(direct));
    }
    const endpoint = proxy?.url ?? S3_TEST_ENDPOINT;
    const elsewhere = endpoint && {
      AWS_ENDPOINT_URL_S3: endpoint,
      AWS_ACCESS_KEY_ID: S3_TEST_ACCESS_KEY,
      AWS_SECRET_ACCESS_KEY: S3_TEST_SECRET_KEY,
    };
    const cloud = await startCloud({ wiring, environment: async () => elsewhere || {} });
    const s3 = elsewhere ? s3Client({ endpoint, credentials }) : cloud.s3;
    for (const { name: Bucket, isVersioned } of wiring.buckets) {
      await s3.send(new CreateBucketCommand({ Bucket }));
      if (!KEEPS_VERSIONS || !isVersioned) continue;
      await s3.send(new PutBucketVersioningCommand({ Bucket, VersioningConfiguration: { Status: 'Enabled' } }));
    }
    Object.assign(server, usersView(cloud, s3), {
      cloud,
      s3,
      async upload(files) {
        for (const [key, body] of Object.entries(files)) {
          await server.put(key, body);
          expect((await cloud.functions.upload.invoke(s3Event(key))).error).toBeUndefined();
        }
      },
    });
  });

  afterAll(async () => {
    for (const { name } of wiring.buckets) {
      if (!S3_TEST_ENDPOINT) break; // the local cloud's buckets end with it
      await empty(server.s3, name);
      await server.s3.send(new DeleteBucketCommand({ Bucket: name }));
    }
    await server.cloud.stop();
    proxy?.close();
  });
  return server;
}
