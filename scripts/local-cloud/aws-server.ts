import { buildApp } from 'fauxqs';
import { bareEtag } from '../../lib/service/storage/bucket.ts';
import { allows, type Call, callerOf, callsOf } from './iam.ts';
import type { OrderedStore } from './ordered-store.ts';
import { serveOtherClients } from './s3-clients.ts';
import type { Wiring } from './wiring.ts';

export type AwsServer = ReturnType<typeof buildApp>;

/** Hears of each request that a function makes, which waits for any promise that this returns. */
export type Audit = (caller: string, call: Call, allowed: boolean) => unknown;

/** fauxqs, with what it lacks: S3's key order, conditional deletes, roles, and the stack's outputs. */
export function awsServer(wiring: Wiring, s3Store: OrderedStore, audit?: Audit): AwsServer {
  const app = buildApp({ logger: false, stores: { s3Store } as never });
  // On a busy machine, an idle connection could be closed just as a client is using it again.
  app.server.keepAliveTimeout = 0;

  // fauxqs picks a body's parser by its content type, even for an object, and cannot store one without a body.
  app.addHook('onRequest', async (request) => {
    const type = request.headers['content-type'];
    if (request.method === 'PUT' && (!type || type.includes('x-www-form-urlencoded'))) {
      request.headers['content-type'] = 'application/octet-stream';
    }
  });

  app.addHook('preHandler', async (request, reply) => {
    const refuse = (status: number, code: string, message: string): unknown =>
      request.headers['x-amz-target']
        ? reply.code(status).send({ __type: code, message })
        : reply
            .code(status)
            .type('application/xml')
            .send(`<Error><Code>${code}</Code><Message>${message}</Message></Error>`);

    const caller = Object.values(wiring.functions).find(({ name }) => name === callerOf(request));
    if (caller) {
      const calls = callsOf(request);
      const denied = calls.find((call) => !allows(caller.statements, call));
      await audit?.(caller.id, denied ?? calls[0], !denied);
      if (denied) return refuse(403, 'AccessDenied', `The role of ${caller.name} does not allow ${denied.action}`);
    }

    const { bucket, '*': key } = request.params as Record<string, string>;
    const etag = request.headers['if-match'];
    if (request.method === 'DELETE' && etag && bareEtag(s3Store.peekObject(bucket, key)?.etag) !== bareEtag(etag)) {
      return refuse(412, 'PreconditionFailed', 'The object is not that version');
    }

    const { Action, StackName } = (request.body ?? {}) as Record<string, string>;
    if (Action !== 'DescribeStacks') return undefined;
    if (StackName === wiring.stack) return reply.type('text/xml').send(describeStack(wiring));
    const error = '<Error><Code>ValidationError</Code><Message>The stack does not exist</Message></Error>';
    return reply.code(400).type('text/xml').send(`<ErrorResponse>${error}</ErrorResponse>`);
  });
  serveOtherClients(app);
  return app;
}

function describeStack({ stack, outputs }: Wiring): string {
  const members = Object.entries(outputs).map(
    ([key, value]) => `<member><OutputKey>${key}</OutputKey><OutputValue>${value}</OutputValue></member>`,
  );
  const stacks = `<Stacks><member><StackName>${stack}</StackName><Outputs>${members.join('')}</Outputs></member></Stacks>`;
  return `<DescribeStacksResponse><DescribeStacksResult>${stacks}</DescribeStacksResult></DescribeStacksResponse>`;
}
