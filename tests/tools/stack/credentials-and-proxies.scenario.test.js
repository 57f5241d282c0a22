/** The commands, with the credentials, proxies and throttling that companies have. */

import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer as createHttpServer } from 'node:http';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { urlOf } from '../../../scripts/local-cloud/cloud.ts';
import { cli, useFolders } from '../../support/commands.js';
import { MFA_CODE, MFA_CONFIG, startTunnel, tokenService } from '../../support/mfa-and-proxy.js';
import { useStack } from '../../support/stack.js';
import { FOUR } from '../../support/texts.js';
import { newCertificate, startTlsFront } from '../../support/tls-front.js';
import { until } from '../../support/until.js';

const stack = useStack();
const newFolder = useFolders();
const isOurs = (call) => call.signed?.key === 'local';
const isInvoke = (call) => call.key.startsWith('functions/');

beforeAll(() => stack.upload({ 'r/1.in': FOUR }));

describe('a profile with mfa_serial', () => {
  const regrade = (input) => {
    stack.intercept = tokenService();
    const args = ['regrade', '--stage', 'local', '--profile', 'guarded', '--endpoint-url', stack.proxy.url, '--json'];
    return cli(args, { input, cwd: newFolder({ config: MFA_CONFIG }), env: { AWS_CONFIG_FILE: 'config' } });
  };

  test('is asked for its code once, for CloudFormation, S3 and Lambda together', async () => {
    const { stdout, stderr } = await regrade(`${MFA_CODE}\n`);
    expect(stderr.match(/Enter the MFA code for arn:aws:iam::123456789012:mfa\/user/g)).toHaveLength(1);
    expect(JSON.parse(stdout).counts.tests).toBe(1);
  });

  test.each([
    ['a wrong code', '000000\n', 'AWS refused sts:AssumeRole for the role of the profile "guarded": MultiFactor'],
    ['no code', '', 'The profile needs an MFA code'],
  ])('says so if it gets %s', async (_, input, sentence) => {
    expect(await regrade(input)).toMatchObject({ code: 2, stderr: expect.stringContaining(sentence) });
  });
});

describe('a proxy', () => {
  let tunnel;
  let secure;

  beforeAll(async () => {
    tunnel = await startTunnel();
    secure = await startTlsFront(stack.proxy.url, newFolder());
  });
  beforeEach(() => tunnel.targets.clear());
  afterAll(() => {
    tunnel.close();
    secure.close();
  });

  const run = (command, host, env) =>
    cli([command, '--stage', 'local', '--endpoint-url', `https://${host}:${secure.port}`], {
      env: { NODE_EXTRA_CA_CERTS: secure.certificate, AWS_CA_BUNDLE: '', HTTPS_PROXY: tunnel.url, ...env },
    });

  test("carries every call of check, the endpoint's too", async () => {
    const { code, stderr } = await run('check', 'aws', { HTTP_PROXY: tunnel.url });
    expect(code, stderr).toBe(0);
    expect([...tunnel.targets]).toEqual([`aws:${secure.port}`, new URL(stack.cloud.apiUrl).host]);
  });

  test('is passed by for a host in NO_PROXY', async () => {
    expect((await run('status', '127.0.0.1', { NO_PROXY: 'example.com, 127.0.0.1' })).code).toBe(0);
    expect([...tunnel.targets]).toEqual([]);
  });

  test('is passed by for a host below a domain in NO_PROXY', async () => {
    const { stderr } = await run('status', 'aws.company.test', { NO_PROXY: 'company.test' });
    expect(stderr).toContain('A test tried to reach aws.company.test');
    expect([...tunnel.targets]).toEqual([]);
  });

  test('is never used for --local', async () => {
    expect((await stack.cli(['status'], { env: { HTTP_PROXY: tunnel.url } })).code).toBe(0);
    expect([...tunnel.targets]).toEqual([]);
  });

  describe('with its own certificate', () => {
    const UNTRUSTED = { NODE_EXTRA_CA_CERTS: '' };
    const otherCertificate = () => newCertificate(newFolder(), 'other');
    const inProfile = (path) => ({
      AWS_CONFIG_FILE: join(newFolder({ config: `[default]\nca_bundle = ${path}\n` }), 'config'),
    });

    test.each([
      ['through the proxy', 'aws', {}],
      ['past the proxy', '127.0.0.1', { NO_PROXY: '127.0.0.1' }],
      ['with no proxy set', '127.0.0.1', { HTTPS_PROXY: '' }],
    ])('is trusted %s only if AWS_CA_BUNDLE has it', async (_, host, route) => {
      const withBundle = (AWS_CA_BUNDLE) => run('regrade', host, { ...UNTRUSTED, ...route, AWS_CA_BUNDLE });
      for (const bundle of ['', otherCertificate()]) {
        expect(await withBundle(bundle)).toMatchObject({
          code: 2,
          stderr: expect.stringMatching(/self-signed certificate.* set AWS_CA_BUNDLE or the profile's ca_bundle/),
        });
      }
      const { code, stderr } = await withBundle(secure.certificate);
      expect(code, stderr).toBe(0);
    });

    test("is trusted by a profile's ca_bundle, unless AWS_CA_BUNDLE names another", async () => {
      const env = { ...UNTRUSTED, ...inProfile('~/cert'), HOME: dirname(secure.certificate) };
      expect((await run('status', 'aws', env)).code).toBe(0);
      expect((await run('status', 'aws', { ...env, AWS_CA_BUNDLE: otherCertificate() })).code).toBe(2);
    });

    test('is trusted from a bundle with a byte order mark, CRLF, comments and other certificates', async () => {
      const [other, own] = [otherCertificate(), secure.certificate].map((path) => readFileSync(path, 'utf8'));
      const bundle = `\ufeff${other}# Our proxy\n${own}`.replaceAll('\n', '\r\n');
      const AWS_CA_BUNDLE = join(newFolder({ bundle }), 'bundle');
      expect((await run('status', 'aws', { ...UNTRUSTED, AWS_CA_BUNDLE })).code).toBe(0);
    });

    test('is still trusted from NODE_EXTRA_CA_CERTS when there is a bundle too', async () => {
      expect((await run('status', 'aws', { AWS_CA_BUNDLE: otherCertificate() })).code).toBe(0);
    });

    test('is not trusted for a host that it does not name', async () => {
      const { code, stderr } = await run('status', 'elsewhere', { ...UNTRUSTED, AWS_CA_BUNDLE: secure.certificate });
      expect(code).toBe(2);
      expect(stderr).toMatch(/ALTNAME|altnames/);
    });

    test('a bundle that is missing, or has no certificate, is named with its setting', async () => {
      const missing = await run('status', 'aws', inProfile('gone.pem'));
      expect(missing.stderr).toMatch(/^The ca_bundle of the profile "default" names ".*gone.pem", which could not be/);
      const key = await run('status', 'aws', { AWS_CA_BUNDLE: join(dirname(secure.certificate), 'key') });
      expect(key.stderr).toMatch(/^AWS_CA_BUNDLE names ".*key", which has no certificate/);
    });
  });
});

describe('throttling', () => {
  const refusing = (times, isWanted, ...refusal) => {
    const seen = { calls: 0 };
    stack.intercept = (call) => {
      if (!isOurs(call) || !isWanted(call)) return undefined;
      seen.calls++;
      return seen.calls <= times ? Promise.resolve(call.fail(...refusal)) : undefined;
    };
    return seen;
  };

  test("by S3 is waited out past the SDK's own tries, with one line that says so", async () => {
    refusing(7, (call) => call.method === 'PUT', 503, 'SlowDown');
    const { code, stderr } = await stack.cli(['push', '1.in'], { cwd: newFolder({ '1.in': FOUR }) });
    expect(code).toBe(0);
    expect(stderr.match(/AWS is throttling requests to the bucket .*-input\. Waiting/g)).toHaveLength(1);
  });

  test('by Lambda is waited out, and starts one run', async () => {
    const seen = refusing(2, isInvoke, 429);
    expect(await stack.cli(['regrade', 'r/'])).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('throttling'),
    });
    expect(seen.calls).toBe(3);
  });

  test('is the only failure after which the start of a run is sent again', async () => {
    const seen = refusing(1, isInvoke, 500);
    expect((await stack.cli(['regrade', 'r/'])).code).toBe(2);
    expect(seen.calls).toBe(1);
  });
});

describe.each([20, -20])('with a clock that is %d minutes behind', (minutes) => {
  const awsNow = () => Date.now() + minutes * 60_000;
  const signedAt = (call) => Date.parse(call.headers['x-amz-date'].replace(/(..)(..)T(..)(..)/, '-$1-$2T$3:$4:'));

  /** AWS, as it answers a command. Gives the invocations that ran. */
  function keepTime({ status } = {}) {
    const ran = [];
    stack.intercept = async (call) => {
      if (!isOurs(call)) return call.pass();
      const headers = { date: new Date(awsNow()).toUTCString() };
      const isSkewed = Math.abs(signedAt(call) - awsNow()) > 600_000;
      if (isSkewed && isInvoke(call)) {
        const message = `Signature ${minutes > 0 ? 'expired' : 'not yet current'}: ${call.headers['x-amz-date']}`;
        const body = JSON.stringify({ __type: 'InvalidSignatureException', message });
        return call.reply({ status: status ?? 403, headers, body: status ? '{}' : body });
      }
      if (isInvoke(call)) ran.push(call.key);
      const response = await call.fetch();
      return call.reply({ ...response, headers: { ...response.headers, ...headers } });
    };
    return ran;
  }

  test('regrade corrects it, and starts one run', async () => {
    const ran = keepTime();
    expect(await stack.cli(['regrade', 'r/'])).toMatchObject({ code: 0, stderr: '' });
    expect(ran).toHaveLength(1);
  });

  test('a start that fails for another reason is still not sent again', async () => {
    const ran = keepTime({ status: 500 });
    expect(await stack.cli(['regrade', 'r/'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('the function'),
    });
    expect(ran).toEqual([]);
  });
});

test.each([
  ['true', /^tests\.s3-fips\.us-east-1\.amazonaws\.com:443$/],
  ['false', /^tests\.s3\.us-east-1\.amazonaws\.com:443$/],
])("with AWS_USE_FIPS_ENDPOINT=%s, the bucket's name is in the host", async (fips, host) => {
  const asked = [];
  const proxy = createHttpServer().on('connect', ({ url }, socket) => {
    asked.push(url);
    socket.end('HTTP/1.1 407 Proxy Authentication Required\r\n\r\n');
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  const env = { AWS_ENDPOINT_URL: '', AWS_USE_FIPS_ENDPOINT: fips, HTTPS_PROXY: urlOf(proxy) };
  await cli(['status', '--input-bucket', 'tests', '--output-bucket', 'answers'], { env });
  proxy.close();
  expect(asked[0]).toMatch(host);
});

test("a profile's own endpoint gets the bucket's name in the path", async () => {
  const endpoint = stack.proxy.url.replace('127.0.0.1', 'storage');
  const tunnel = await startTunnel();
  onTestFinished(tunnel.close);
  const cwd = newFolder({ config: `[default]\nendpoint_url=${endpoint}\n` });
  const env = { AWS_ENDPOINT_URL: '', AWS_CONFIG_FILE: 'config', HTTP_PROXY: tunnel.url };
  const { code, stderr } = await cli(['status', 'r/', '--stage', 'local'], { cwd, env });
  expect(code, stderr).toBe(0);
  expect([...tunnel.targets]).toEqual([new URL(endpoint).host]);
});

test('the call that starts a regrade has TCP keep-alive', async () => {
  let timer;
  stack.intercept = async (call) => {
    if (!call.key.startsWith('functions/')) return call.pass();
    const port = call.clientPort.toString(16).toUpperCase().padStart(4, '0');
    // Linux shows a socket's timer as 01 until its data is acknowledged, and then as 02 if it has keep-alive.
    const row = new RegExp(`: 0100007F:${port} \\S+ 01 \\S+ (00|02):`);
    [, timer] = await until(() => row.exec(readFileSync('/proc/net/tcp', 'utf8')));
    return call.pass();
  };
  await stack.cli(['regrade', '--dry-run']);
  expect(timer).toBe('02');
});
