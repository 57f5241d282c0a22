import { once, setMaxListeners } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Event, PutBucketNotificationConfigurationCommand, type S3Client } from '@aws-sdk/client-s3';
import { CreateQueueCommand, SQSClient } from '@aws-sdk/client-sqs';
import { Upload } from '@aws-sdk/lib-storage';
import { Bucket, type Buckets } from '../../lib/service/storage/bucket.ts';
import { s3Client } from '../../lib/service/storage/clients.ts';
import { countMessages } from '../../lib/tools/client/drain.ts';
import { queueArn, queueUrl, REGION } from './arns.ts';
import { type Audit, awsServer } from './aws-server.ts';
import { Metrics, serveBudgetCalls } from './budget-api.ts';
import { gateway } from './gateway.ts';
import { serveInvoke } from './invoke-api.ts';
import { LocalFunction } from './lambda.ts';
import { OrderedStore } from './ordered-store.ts';
import { scheduledEvent, scheduleOf } from './schedule.ts';
import { Triggers } from './triggers.ts';
import { readWiring, type Wiring } from './wiring.ts';

interface CloudOptions {
  /** 0, the default, takes any free port. */
  apiPort?: number;
  awsPort?: number;
  wiring?: Wiring;
  /** A folder in which the buckets outlast the cloud. */
  data?: string;
  audit?: Audit;
  log?(source: string, line: string): void;
  /** More variables for the functions, such as an endpoint that stands between them and `awsUrl`. */
  environment?(awsUrl: string): Promise<Record<string, string>>;
}

export interface Cloud extends Buckets {
  apiUrl: string;
  awsUrl: string;
  wiring: Wiring;
  functions: Record<string, LocalFunction>;
  metrics: Metrics;
  s3: S3Client;
  sqs: SQSClient;
  /** Stores an object of any size in the input bucket. */
  put(key: string, body: string | Buffer): Promise<unknown>;
  /** Resolves once no event, job or invocation is left. */
  idle(): Promise<void>;
  stop(): Promise<void>;
}

const HOST = '127.0.0.1';

export function clientConfig(endpoint: string) {
  return { endpoint, region: REGION, credentials: { accessKeyId: 'local', secretAccessKey: 'local' } };
}

/** Starts everything in serverless.yml on loopback, around the bundles that were last built. */
export async function startCloud(options: CloudOptions = {}): Promise<Cloud> {
  const { wiring = readWiring(), log = () => {} } = options;
  const specs = Object.values(wiring.functions);
  const schedules = specs.flatMap(({ id, schedules }) =>
    schedules.map((each) => ({ id, ...each, job: scheduleOf(each.expression) })),
  );
  const functions: Record<string, LocalFunction> = {};
  const named = (name: string): LocalFunction | undefined =>
    Object.values(functions).find(({ spec }) => spec.name === name);

  const store = new OrderedStore(options.data);
  for (const { name } of wiring.buckets) store.createBucket(name);
  const app = awsServer(wiring, store, options.audit);
  serveInvoke(app, named, (target, event) => triggers.fire(target, event));
  const metrics = new Metrics();
  serveBudgetCalls(app, metrics, wiring.throttle);
  await app.listen({ host: HOST, port: options.awsPort ?? 0 }).catch(explainPort(options.awsPort, '--aws-port'));
  const awsUrl = urlOf(app.server);
  const s3 = s3Client(clientConfig(awsUrl));
  const sqs = new SQSClient({ ...clientConfig(awsUrl), useQueueUrlAsEndpoint: false });
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  const triggers = new Triggers(sqs, stopping.signal, (error) => log('cloud', String(error)));

  const environment = { AWS_ENDPOINT_URL: awsUrl, ...(await options.environment?.(awsUrl)) };
  for (const spec of specs) {
    functions[spec.id] = new LocalFunction(spec, environment, (line) => {
      metrics.putFromLog(line);
      log(spec.id, line);
    });
  }
  const api = gateway(
    Object.values(functions).find(({ spec }) => spec.servesHttp) as LocalFunction,
    metrics,
    wiring.throttle,
  );

  const stop = async (): Promise<void> => {
    stopping.abort();
    for (const { job } of schedules) job.stop();
    for (const each of Object.values(functions)) each.stop();
    api.close().closeAllConnections();
    await app.close();
    for (const client of [s3, sqs]) client.destroy();
  };

  await once(api.listen(options.apiPort ?? 0, HOST), 'listening').catch(async (error) => {
    await stop();
    return explainPort(options.apiPort, '--api-port')(error);
  });

  wiring.outputs.HttpApiUrl = urlOf(api);

  const polled: string[] = [];
  for (const { name, attributes } of wiring.queues) {
    await sqs.send(new CreateQueueCommand({ QueueName: name, Attributes: attributes }));
  }
  for (const { name, notifications } of wiring.buckets) {
    const QueueConfigurations = [];
    for (const { event, function: target } of notifications) {
      const queue = `${target}-s3-events`;
      QueueConfigurations.push({ QueueArn: queueArn(queue), Events: [event as Event] });
      if (polled.includes(queue)) continue;
      await sqs.send(new CreateQueueCommand({ QueueName: queue }));
      triggers.forward(queue, named(target) as LocalFunction);
      polled.push(queue);
    }
    const request = { Bucket: name, NotificationConfiguration: { QueueConfigurations } };
    await s3.send(new PutBucketNotificationConfigurationCommand(request));
  }
  for (const { id, queues } of specs) {
    for (const queue of queues) triggers.consume(queue, functions[id]);
    polled.push(...queues.map(({ name }) => name));
  }
  for (const { id, input, job } of schedules) {
    job.schedule(() => triggers.fire(functions[id], input ?? scheduledEvent()));
  }

  const idle = async (): Promise<void> => {
    // Work moves from a queue to an invocation and back, so one quiet look is not enough.
    for (let quiet = 0; quiet < 2; await sleep(10)) {
      const lengths = await Promise.all(polled.map((queue) => countMessages(sqs, queueUrl(queue))));
      quiet = triggers.active === 0 && lengths.every((length) => length === 0) ? quiet + 1 : 0;
    }
  };
  const input = new Bucket(s3, wiring.outputs.InputBucketName);
  const output = new Bucket(s3, wiring.outputs.OutputBucketName);
  const put = (Key: string, Body: string | Buffer): Promise<unknown> =>
    new Upload({ client: s3, params: { Bucket: input.name, Key, Body } }).done();
  return { apiUrl: urlOf(api), awsUrl, wiring, functions, metrics, s3, sqs, input, output, put, idle, stop };
}

export function urlOf(server: Server): string {
  return `http://${HOST}:${(server.address() as AddressInfo).port}`;
}

function explainPort(port: number | undefined, flag: string): (error: NodeJS.ErrnoException) => never {
  return (error) => {
    if (error.code !== 'EADDRINUSE') throw error;
    throw new Error(`Port ${port} is taken. Stop what is using it, or choose another: npm start -- ${flag} PORT`);
  };
}
