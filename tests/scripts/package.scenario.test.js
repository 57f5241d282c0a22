/** The package as a user installs it, with no checkout near it. The SDK loads much of what these need only on demand. */
import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { ROOT } from '../../scripts/bundle.ts';
import { tarGz, zip } from '../support/archives.js';
import { filesIn, jsonOf, runScript, useFolders } from '../support/commands.js';
import { MFA_CODE, MFA_CONFIG, startTunnel, tokenService } from '../support/mfa-and-proxy.js';
import { useStack } from '../support/stack.js';
import { FOUR } from '../support/texts.js';

const stack = useStack();
const newFolder = useFolders();
const project = newFolder({ 'package.json': '{}' });
const installed = join(project, 'node_modules/late-for-work');
let packed;

beforeAll(async () => {
  const npm = (words) => execSync(`npm ${words} --ignore-scripts --offline`, { cwd: project, encoding: 'utf8' });
  [packed] = Object.values(JSON.parse(npm(`pack --json "${resolve(ROOT)}"`)));
  npm(`install --no-audit ./${packed.filename}`);
  await stack.upload({ 'r/1.in': FOUR });
});

/** Runs the installed command in a home folder that holds these files. */
function run(args, files, { env, input } = {}) {
  const home = newFolder(files);
  const own = { HOME: home, USERPROFILE: home, AWS_CONFIG_FILE: 'config', AWS_ENDPOINT_URL: stack.proxy.url };
  return runScript(relative(ROOT, join(installed, 'dist/cli.js')), args, { cwd: home, input, env: { ...own, ...env } });
}

/** The access keys that sign the calls of a `status` that succeeds. `signIn` answers the calls for credentials. */
async function keysOfStatus(profile, files, { signIn, input } = {}) {
  const keys = new Set();
  stack.intercept = (call) => {
    if (call.bucket.startsWith('late-for-work-')) keys.add(call.signed.key);
    return signIn?.(call);
  };
  const { code, stderr } = await run(['status', '--stage', 'local', '--profile', profile], files, { input });
  expect(code, stderr).toBe(0);
  return [...keys];
}

test('it installs alone, in under 5 MB', () => {
  expect(readdirSync(join(project, 'node_modules')).filter((name) => !name.startsWith('.'))).toEqual(['late-for-work']);
  expect(packed.unpackedSize).toBeLessThan(5_000_000);
});

test.each(['@aws-sdk/client-s3', '@aws-sdk/credential-provider-sso', 'commander', 'pend'])(
  'its notices name %s, with its licence',
  (name) => {
    const original = (file) => readFileSync(join(ROOT, 'node_modules', name, file), 'utf8');
    const notices = readFileSync(join(installed, 'dist/THIRD-PARTY-NOTICES.txt'), 'utf8').split(/^-{80}$/m);
    const notice = notices.find((text) => text.includes(`\n${name} ${JSON.parse(original('package.json')).version} `));
    expect(notice).toContain(original('LICENSE').trim());
  },
);

// esbuild gives such a chunk only a default export, so the SDK's `const { request } = await import(…)` would get nothing.
test('no chunk that it loads on demand is made of CommonJS', () => {
  const chunks = Object.entries(filesIn(join(installed, 'dist/cli/chunks')));
  expect(chunks.filter(([, code]) => /export default\s+require_/.test(code)).map(([name]) => name)).toEqual([]);
});

test('a plain solve needs no file but cli.js', async () => {
  const cwd = newFolder({ 'cli.mjs': readFileSync(join(installed, 'dist/cli.js')) });
  const solved = await runScript(relative(ROOT, join(cwd, 'cli.mjs')), ['solve'], { input: FOUR });
  expect(solved).toMatchObject({ code: 0, stdout: '4\n' });
});

test('it signs in with an MFA code', async () => {
  const options = { signIn: tokenService(), input: `${MFA_CODE}\n` };
  expect(await keysOfStatus('guarded', { config: MFA_CONFIG }, options)).toEqual(['session']);
});

test('it signs in with credential_process', async () => {
  const files = {
    config: '[profile vault]\ncredential_process=node keys.cjs\n',
    'keys.cjs': "console.log(JSON.stringify({ Version: 1, AccessKeyId: 'vault', SecretAccessKey: 's' }));",
  };
  expect(await keysOfStatus('vault', files)).toEqual(['vault']);
});

test('it signs in with SSO, after renewing a token that has expired', async () => {
  const config = `[profile staff]
sso_session=company
sso_account_id=123456789012
sso_role_name=Judge
[sso-session company]
sso_region=us-east-1
sso_start_url=https://company.test/start
`;
  const token = { accessToken: 'old', expiresAt: new Date(0), refreshToken: 'r', clientId: 'c', clientSecret: 's' };
  const cache = `.aws/sso/cache/${createHash('sha1').update('company').digest('hex')}.json`;
  const signIn = (call) => {
    const json = (body) => call.reply({ status: 200, body: JSON.stringify(body) });
    if (call.bucket === 'token') return json({ accessToken: 'renewed', expiresIn: 3600 });
    if (call.bucket !== 'federation') return undefined;
    const accessKeyId = `for-${call.headers['x-amz-sso_bearer_token']}`;
    const expiration = Date.now() + 3_600_000;
    return json({ roleCredentials: { accessKeyId, secretAccessKey: 's', sessionToken: 't', expiration } });
  };
  expect(await keysOfStatus('staff', { config, [cache]: JSON.stringify(token) }, { signIn })).toEqual(['for-renewed']);
});

test('it goes through a proxy', async () => {
  const tunnel = await startTunnel();
  onTestFinished(tunnel.close);
  const endpoint = stack.proxy.url.replace('127.0.0.1', 'storage');
  const env = { AWS_ENDPOINT_URL: endpoint, HTTP_PROXY: tunnel.url };
  const { code, stderr } = await run(['status', '--stage', 'local'], {}, { env });
  expect(code, stderr).toBe(0);
  expect([...tunnel.targets]).toEqual([new URL(endpoint).host]);
});

test.each([
  ['round.zip', zip],
  ['round.tgz', tarGz],
])('it grades and pushes %s', async (name, pack) => {
  const files = { [name]: await pack({ '1.in': FOUR, '1.ans': '4\n' }) };
  for (const args of [['grade'], ['push', '--stage', 'local']]) {
    expect(jsonOf(await run([...args, name, '--json'], files))).toMatchObject({ code: 0, counts: { match: 1 } });
  }
});
