import { nameIn, queueArn, REGION } from './arns.ts';
import type { Statement } from './wiring.ts';

/** A request, in IAM's terms. */
export interface Call {
  action: string;
  resource: string;
}

interface Incoming {
  method: string;
  url: string;
  headers: Record<string, string | string[] | undefined>;
  body?: unknown;
}

const OBJECT_ACTIONS: Record<string, string> = {
  GET: 'GetObject',
  HEAD: 'GetObject',
  PUT: 'PutObject',
  POST: 'PutObject',
  DELETE: 'DeleteObject',
};
/** Any other query parameter selects another API, which then gets an action that no role allows. */
const PLAIN_PARAMETERS =
  /^(x-id|list-type|prefix|max-keys|start-after|continuation-token|encoding-type|uploads|uploadId|partNumber)$/;

/** The access key that signed a request. The local cloud gives each function its name as one. */
export function callerOf({ headers }: Incoming): string | undefined {
  return /Credential=([^/]+)/.exec(String(headers.authorization))?.[1];
}

/** The permissions that AWS would ask of a request. The first names the request itself. */
export function callsOf({ method, url, headers, body }: Incoming): Call[] {
  const target = headers['x-amz-target'];
  if (String(target).endsWith('.GetMetricData')) return [{ action: 'cloudwatch:GetMetricData', resource: '*' }];
  if (url.startsWith('/v2/apis/')) {
    return [{ action: `apigateway:${method}`, resource: `arn:aws:apigateway:${REGION}::${url.slice('/v2'.length)}` }];
  }
  if (target) {
    const action = String(target)
      .replace('AmazonSQS.', 'sqs:')
      .replace(/Batch$/, '');
    return [{ action, resource: queueArn(nameIn((body as { QueueUrl?: string }).QueueUrl ?? '')) }];
  }
  const [path, search] = url.split('?');
  const resource = `arn:aws:s3:::${decodeURIComponent(path).replace(/^\/([^/]*)(\/$)?/, '$1')}`;
  const query = new URLSearchParams(search);
  const other = [...query.keys()].find((name) => !PLAIN_PARAMETERS.test(name));
  if (other || headers['x-amz-copy-source']) return [{ action: `s3:${method}?${other}`, resource }];
  if (!resource.includes('/')) return [{ action: method === 'GET' ? 's3:ListBucket' : `s3:${method}`, resource }];
  if (method === 'DELETE' && query.has('uploadId')) return [{ action: 's3:AbortMultipartUpload', resource }];
  const calls = [{ action: `s3:${OBJECT_ACTIONS[method]}`, resource }];
  if (headers['if-match']) calls.push({ action: 's3:GetObject', resource });
  // Without this, S3 answers 403 for a missing key.
  if (method === 'GET' || method === 'HEAD') calls.push({ action: 's3:ListBucket', resource: resource.split('/')[0] });
  return calls;
}

export function allows(statements: Statement[], { action, resource }: Call): boolean {
  const covers = (pattern: string): boolean =>
    new RegExp(`^${pattern.replace(/[^\w*]/g, '\\$&').replaceAll('*', '.*')}$`, 's').test(resource);
  return statements.some(
    ({ Effect, Action, Resource }) => Effect === 'Allow' && Action.includes(action) && [Resource].flat().some(covers),
  );
}
