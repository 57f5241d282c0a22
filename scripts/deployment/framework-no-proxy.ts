/** Loaded into the Serverless framework, which sends everything through its proxy whatever NO_PROXY says. */
import { HttpsProxyAgent } from 'https-proxy-agent';
import { directSocket } from '../../lib/tools/client/proxy.ts';

const { connect } = HttpsProxyAgent.prototype;

HttpsProxyAgent.prototype.connect = async function (request, destination) {
  return directSocket(destination) ?? connect.call(this, request, destination);
};

// It also prefers HTTP_PROXY to HTTPS_PROXY, and takes this before either.
const secure = process.env.https_proxy || process.env.HTTPS_PROXY;
if (secure) process.env.proxy = secure.includes('://') ? secure : `http://${secure}`;
