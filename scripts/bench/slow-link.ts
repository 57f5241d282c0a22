import { once } from 'node:events';
import { Agent, createServer, request as send } from 'node:http';
import { urlOf } from '../local-cloud/cloud.ts';

export interface SlowLink {
  url: string;
  /** How many requests have passed. */
  requests: number;
  close(): void;
}

/** A proxy on loopback that holds each request back, as the way from a user's machine to AWS would. */
export async function slowLinkTo(upstream: string, delayMs: number): Promise<SlowLink> {
  const agent = new Agent({ keepAlive: true });
  const server = createServer((incoming, outgoing) => {
    link.requests++;
    const { method, url: path, headers } = incoming;
    setTimeout(() => {
      const request = send(upstream, { method, path, headers, agent }, (response) => {
        response.pipe(outgoing.writeHead(response.statusCode ?? 502, response.headers));
      });
      incoming.pipe(request.on('error', () => outgoing.destroy()));
    }, delayMs);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const link: SlowLink = {
    url: urlOf(server),
    requests: 0,
    close() {
      server.close().closeAllConnections();
      agent.destroy();
    },
  };
  return link;
}
