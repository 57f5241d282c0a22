import { createRequire } from 'node:module';
import { CreateQueueCommand, PurgeQueueCommand, SQSClient } from '@aws-sdk/client-sqs';
import { bareEtag } from '../../../lib/service/storage/bucket.ts';
import { awsServer } from '../../../scripts/local-cloud/aws-server.ts';
import { clientConfig, urlOf } from '../../../scripts/local-cloud/cloud.ts';
import { OrderedStore } from '../../../scripts/local-cloud/ordered-store.ts';
import { readWiring } from '../../../scripts/local-cloud/wiring.ts';
import { startProxy } from '../../support/proxy.js';
import * as removing from './remover.js';

const require = createRequire(import.meta.url);

/** A bucket as a test sees it: straight in the server's store, since only the functions' requests are under test. */
function bucketIn(store, name) {
  store.createBucket(name);
  const seen = (object) => object && { key: object.key, text: String(object.body), etag: bareEtag(object.etag) };
  return {
    name,
    read: async (key) => seen(store.peekObject(name, key)),
    list: async (prefix) => store.listObjects(name, { prefix }).objects.map(seen),
    overwrite: async (key, body) => store.putObject(name, key, Buffer.from(body)),
    delete: async (key) => store.deleteObject(name, key),
  };
}

/**
 * Where one drill at a time runs: a server of its own, and several loaded copies of each bundle. Each copy
 * has its own proxy, so that every request is known to belong to one invocation and can be held back.
 */
export async function openLane(copies, bundles = {}, settings = {}) {
  const wiring = readWiring();
  const store = new OrderedStore();
  const app = awsServer(wiring, store);
  await app.listen({ host: '127.0.0.1', port: 0 });
  const config = clientConfig(urlOf(app.server));
  const sqs = new SQSClient(config);
  const [input, output, work] = wiring.buckets.map(({ name }) => bucketIn(store, name));
  for (const { name } of wiring.queues) await sqs.send(new CreateQueueCommand({ QueueName: name }));

  const slots = [];
  for (const id of Object.entries(copies).flatMap(([id, count]) => Array(count).fill(id))) {
    const slot = { id };
    slot.proxy = await startProxy(config.endpoint, (call) => slot.onCall(call));
    slots.push(slot);
    if (id === 'remove') {
      const { remover } = bundles.remove ? require(bundles.remove) : removing;
      slot.handler = remover(slot.proxy.url, input.name, output.name);
      continue;
    }
    const { environment, file } = wiring.functions[id];
    const quiet = { POWERTOOLS_LOG_LEVEL: 'SILENT', POWERTOOLS_METRICS_DISABLED: 'true' };
    Object.assign(process.env, environment, quiet, settings, { AWS_ENDPOINT_URL: slot.proxy.url });
    const path = bundles[id] ?? file;
    delete require.cache[path];
    slot.handler = require(path).handler;
  }

  return {
    input,
    output,
    work,
    slots,
    snapshot: () =>
      wiring.buckets.flatMap(({ name }) => store.listObjects(name).objects.map((object) => [name, object])),
    restore(snapshot) {
      for (const [name, { key, body, lastModified }] of snapshot) {
        store.putObject(name, key, body).lastModified = lastModified;
      }
    },
    /** Has time pass, until every open run is past its deadline. */
    async passDeadlines() {
      for (const { key } of await work.list('open/')) {
        const run = JSON.parse((await work.read(key)).text);
        await work.overwrite(key, JSON.stringify({ ...run, deadline: run.started }));
      }
    },
    async clear() {
      for (const bucket of [input, output, work]) for (const { key } of await bucket.list('')) await bucket.delete(key);
      await sqs.send(new PurgeQueueCommand({ QueueUrl: wiring.functions.worker.environment.JOB_QUEUE }));
    },
    async close() {
      for (const { proxy } of slots) proxy.close();
      await app.close();
    },
  };
}
