import { once } from 'node:events';
import { Agent, createServer, request as send } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { urlOf } from '../../scripts/local-cloud/cloud.ts';

const ERROR_CODES = {
  403: 'AccessDenied',
  409: 'ConditionalRequestConflict',
  429: 'TooManyRequestsException',
  500: 'InternalError',
  503: 'ServiceUnavailable',
};

/**
 * Stands between a function and AWS. `handle` gets each call and decides, in its own time, what becomes of it:
 * `fetch()` takes it to the server, and `reply`, `pass`, `fail` and `cut` answer the caller.
 */
export async function startProxy(upstream, handle) {
  const agent = new Agent({ keepAlive: true });
  const sockets = new Set();
  const server = createServer({ keepAliveTimeout: 0 }, async (incoming, outgoing) => {
    const body = await buffer(incoming).catch(() => undefined);
    if (!body) return;
    const { method, url, headers } = incoming;
    const [, bucket, key] = /^\/([^/]*)\/?(.*)$/s.exec(decodeURIComponent(url.split('?')[0]));
    const call = {
      method,
      url,
      headers,
      bucket,
      key,
      body,
      clientPort: incoming.socket.remotePort,
      /** The access key and the region that it was signed for. */
      signed: /Credential=(?<key>[^/]+)\/\d+\/(?<region>[^/]+)/.exec(headers.authorization)?.groups,
      sqs: headers['x-amz-target']?.split('.')[1],
      async fetch(sent = body) {
        // A URL would lose the "./" of a key, and a path keeps it.
        const request = send(upstream, {
          path: url,
          method,
          agent,
          headers: { ...headers, 'content-length': sent.length },
        });
        const [response] = await once(request.end(sent), 'response');
        return { status: response.statusCode, headers: response.headers, body: await buffer(response) };
      },
      reply: (response) => outgoing.writeHead(response.status, response.headers).end(response.body),
      pass: async () => call.reply(await call.fetch()),
      fail(status, code = ERROR_CODES[status]) {
        const xml = `<Error><Code>${code}</Code></Error>`;
        const isJson = call.sqs || key.startsWith('functions/');
        const xmlBody = bucket ? xml : `<ErrorResponse>${xml}</ErrorResponse>`;
        outgoing.writeHead(status).end(isJson ? `{"__type":"${code}"}` : xmlBody);
      },
      /** Sends the headers and half of the body, then drops the connection. */
      cut(response) {
        outgoing.writeHead(response.status, response.headers);
        outgoing.write(response.body.subarray(0, response.body.length >> 1), () => outgoing.destroy());
      },
    };
    await Promise.resolve(handle(call)).catch(() => outgoing.destroy());
  });
  server.on('connection', (socket) => sockets.add(socket.on('close', () => sockets.delete(socket))));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: urlOf(server),
    sockets,
    close() {
      server.close().closeAllConnections();
      agent.destroy();
    },
  };
}
