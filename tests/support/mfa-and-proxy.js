/** Stand-ins for an AWS role that wants an MFA code, and for a proxy. */
import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { urlOf } from '../../scripts/local-cloud/cloud.ts';

export const MFA_CODE = '123456';
export const MFA_CONFIG = `[profile keys]
aws_access_key_id=user
aws_secret_access_key=b
[profile guarded]
region=eu-central-1
source_profile=keys
role_arn=arn:aws:iam::123456789012:role/deployer
mfa_serial=arn:aws:iam::123456789012:mfa/user
`;

/** For `stack.intercept`: an STS that takes the code once, and then gives the access key "session". */
export function tokenService() {
  let used = false;
  return (call) => {
    const { Action, TokenCode } = Object.fromEntries(new URLSearchParams(call.bucket ? '' : String(call.body)));
    if (Action !== 'AssumeRole') return undefined;
    const xml = (status, body) => call.reply({ status, headers: { 'content-type': 'text/xml' }, body });
    if (used || TokenCode !== MFA_CODE) {
      const error = '<Code>AccessDenied</Code><Message>MultiFactorAuthentication failed</Message>';
      return xml(403, `<ErrorResponse><Error>${error}</Error></ErrorResponse>`);
    }
    used = true;
    const expiry = new Date(Date.now() + 3_600_000).toISOString();
    const keys = '<AccessKeyId>session</AccessKeyId><SecretAccessKey>s</SecretAccessKey><SessionToken>t</SessionToken>';
    const result = `<Credentials>${keys}<Expiration>${expiry}</Expiration></Credentials>`;
    return xml(200, `<AssumeRoleResponse><AssumeRoleResult>${result}</AssumeRoleResult></AssumeRoleResponse>`);
  };
}

/** A proxy that notes the `targets` that it is asked for. Whatever their names, it only reaches their ports on loopback. */
export async function startTunnel() {
  const targets = new Set();
  const sockets = new Set();
  const server = createServer().on('connect', ({ url }, client) => {
    targets.add(url);
    const upstream = connect(Number(url.split(':')[1]), '127.0.0.1', () => client.write('HTTP/1.1 200 OK\r\n\r\n'));
    for (const socket of [client, upstream]) sockets.add(socket.on('error', () => client.destroy()));
    client.pipe(upstream).pipe(client);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: urlOf(server),
    targets,
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
