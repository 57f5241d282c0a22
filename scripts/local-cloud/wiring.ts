import { fileURLToPath } from 'node:url';
import { nameIn, STAGE } from './arns.ts';
import { readTemplate, type Yaml } from './template.ts';

export interface Throttle {
  rate: number;
  burst: number;
  /** The one route's own throttle, which overrides the stage's. */
  route?: { rate: number; burst: number };
}

export interface Statement {
  Effect: string;
  Action: string[];
  Resource: string | string[];
}

export interface FunctionSpec {
  /** Its key in serverless.yml. */
  id: string;
  name: string;
  file: string;
  handler: string;
  environment: Record<string, string>;
  memorySize: number;
  timeoutMs: number;
  retries: number;
  failureQueue?: string;
  statements: Statement[];
  servesHttp: boolean;
  schedules: { expression: string; input?: object }[];
  queues: { name: string; batchSize: number; concurrency: number }[];
}

export interface Wiring {
  stack: string;
  functions: Record<string, FunctionSpec>;
  buckets: { name: string; isVersioned: boolean; notifications: { event: string; function: string }[] }[];
  /** Dead-letter queues come before the queues that use them. */
  queues: { name: string; attributes: Record<string, string> }[];
  outputs: Record<string, string>;
  /** The HTTP API's. The budget function changes it. */
  throttle: Throttle;
}

/** What serverless.yml connects to what. */
export function readWiring(params: Record<string, string> = {}): Wiring {
  const config = readTemplate(params);
  const stack = `${config.service}-${STAGE}`;
  const { Resources, Outputs, extensions } = config.resources;
  const { ThrottlingRateLimit, ThrottlingBurstLimit } = extensions.HttpApiStage.Properties.DefaultRouteSettings;
  const ofType = (type: string): Yaml[] =>
    Object.values<Yaml>(Resources).flatMap(({ Type, Properties }) => (Type === type ? [Properties] : []));

  return {
    stack,
    functions: Object.fromEntries(Object.keys(config.functions).map((id) => [id, functionSpec(config, stack, id)])),
    buckets: ofType('AWS::S3::Bucket').map(({ BucketName, VersioningConfiguration, NotificationConfiguration }) => ({
      name: BucketName,
      isVersioned: VersioningConfiguration?.Status === 'Enabled',
      notifications: (NotificationConfiguration?.LambdaConfigurations ?? []).map((each: Yaml) => ({
        event: each.Event,
        function: nameIn(each.Function),
      })),
    })),
    queues: ofType('AWS::SQS::Queue')
      .sort((a, b) => Number('RedrivePolicy' in a) - Number('RedrivePolicy' in b))
      .map(({ QueueName, VisibilityTimeout = 30, RedrivePolicy }) => ({
        name: QueueName,
        attributes: {
          VisibilityTimeout: String(VisibilityTimeout),
          ...(RedrivePolicy && { RedrivePolicy: JSON.stringify(RedrivePolicy) }),
        },
      })),
    outputs: Object.fromEntries(Object.entries<Yaml>(Outputs).map(([key, { Value }]) => [key, Value])),
    throttle: { rate: Number(ThrottlingRateLimit), burst: Number(ThrottlingBurstLimit) },
  };
}

function functionSpec(config: Yaml, stack: string, id: string): FunctionSpec {
  const spec = config.functions[id];
  const [module, handler] = spec.handler.split('.');
  const events = (kind: string): Yaml[] => (spec.events ?? []).flatMap((event: Yaml) => event[kind] ?? []);
  const schedules = events('schedule').map(({ rate, input }) => ({ expression: rate[0], input }));
  const failures = spec.destinations?.onFailure.arn;
  return {
    id,
    name: `${stack}-${id}`,
    file: fileURLToPath(new URL(`../../${module}.cjs`, import.meta.url)),
    handler,
    environment: { ...config.provider.environment, ...spec.environment },
    memorySize: withinLimit(spec.memorySize, config.resources.Outputs.MemoryLimit.Value),
    timeoutMs: spec.timeout * 1000,
    retries: spec.maximumRetryAttempts ?? 2,
    failureQueue: failures && nameIn(failures),
    statements: config.resources.Resources[spec.role].Properties.Policies.flatMap(
      (policy: Yaml) => policy.PolicyDocument.Statement,
    ),
    servesHttp: events('httpApi').length > 0,
    schedules: schedules.filter(({ expression }) => expression !== 'none'),
    queues: events('sqs').map(({ arn, batchSize, maximumConcurrency }) => ({
      name: nameIn(arn),
      batchSize,
      concurrency: Number(maximumConcurrency),
    })),
  };
}

/** A function's memory size under the setting `memoryLimit`. */
export function withinLimit(megabytes: number, limit: string): number {
  return limit === 'none' ? megabytes : Math.min(megabytes, Number(limit));
}
