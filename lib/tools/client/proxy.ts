/** HTTP agents that obey HTTPS_PROXY, HTTP_PROXY and NO_PROXY, which the SDK leaves to its caller. */
import type { Agent, ClientRequest } from 'node:http';
import https from 'node:https';
import net from 'node:net';
import tls from 'node:tls';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { getProxyForUrl } from 'proxy-from-env';
import { type CaBundle, contextTrusting } from './ca-bundle.ts';

export interface Agents {
  httpAgent?: Agent;
  httpsAgent?: Agent;
}

type Peer = Parameters<HttpsProxyAgent<string>['connect']>[1];

/** As the SDK's own agents have it. */
const POOLING = { keepAlive: true, maxSockets: 50 };

/** An agent is left undefined where the SDK's own will do. */
export function agentsFor(bundle?: CaBundle): Agents {
  const secureContext = bundle && contextTrusting(bundle);
  const direct = secureContext && new https.Agent({ ...POOLING, secureContext });
  return { httpAgent: proxyAgent('http', secureContext), httpsAgent: proxyAgent('https', secureContext) ?? direct };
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
  readonly #secureContext?: tls.SecureContext;

  constructor(proxy: string, secureContext?: tls.SecureContext) {
    super(proxy, { ...POOLING, secureContext }); // these options reach only the connection to the proxy itself
    this.#secureContext = secureContext;
  }

  override async connect(request: ClientRequest, peer: Peer): Promise<net.Socket> {
    const trusting = { ...peer, secureContext: this.#secureContext };
    return directSocket(trusting) ?? super.connect(request, trusting);
  }
}

function proxyAgent(scheme: 'http' | 'https', secureContext?: tls.SecureContext): Agent | undefined {
  const variable = `${scheme}_proxy`;
  const given = process.env[variable] || process.env[variable.toUpperCase()];
  if (!given) return undefined;
  const proxy = given.includes('://') ? given : `http://${given}`;
  if (!URL.canParse(proxy)) throw new Error(`${variable.toUpperCase()} is not a URL such as http://proxy:3128.`);
  return new SelectiveAgent(proxy, secureContext);
}
