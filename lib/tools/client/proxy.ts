/** HTTPS_PROXY, HTTP_PROXY and NO_PROXY, which the SDK leaves to its caller. */
import type { Agent, ClientRequest } from 'node:http';
import net from 'node:net';
import tls from 'node:tls';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { getProxyForUrl } from 'proxy-from-env';

export interface Agents {
  httpAgent?: Agent;
  httpsAgent?: Agent;
}

type Peer = Parameters<HttpsProxyAgent<string>['connect']>[1];

/** As many as the SDK's own agents keep. */
const SOCKETS = 50;

export function proxyAgents(): Agents {
  return { httpAgent: agentFor('http'), httpsAgent: agentFor('https') };
}

/** Returns a direct connection if the proxy variables exclude this host, and otherwise undefined. */
export function directSocket(peer: Peer): net.Socket | undefined {
  const { host = '', port } = peer;
  const scheme = peer.secureEndpoint ? 'https' : 'http';
  // As in curl and the AWS CLI, "amazonaws.com" in NO_PROXY also matches its subdomains.
  const names = net.isIP(host) ? [host] : host.split('.').map((_, i, labels) => labels.slice(i).join('.'));
  if (names.every((name) => getProxyForUrl(`${scheme}://${name}:${port}`))) return undefined;
  if (!peer.secureEndpoint) return net.connect({ host, port });
  return tls.connect({ ...peer, servername: net.isIP(host) ? undefined : host });
}

class SelectiveAgent extends HttpsProxyAgent<string> {
  override async connect(request: ClientRequest, peer: Peer): Promise<net.Socket> {
    return directSocket(peer) ?? super.connect(request, peer);
  }
}

function agentFor(scheme: 'http' | 'https'): Agent | undefined {
  const variable = `${scheme}_proxy`;
  const given = process.env[variable] || process.env[variable.toUpperCase()];
  if (!given) return undefined;
  const proxy = given.includes('://') ? given : `http://${given}`;
  if (!URL.canParse(proxy)) throw new Error(`${variable.toUpperCase()} is not a URL such as http://proxy:3128.`);
  return new SelectiveAgent(proxy, { keepAlive: true, maxSockets: SOCKETS });
}
