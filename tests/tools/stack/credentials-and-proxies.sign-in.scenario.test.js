/** Each way of signing in, when it fails. SSO and STS are stand-ins on loopback, as AWS_ENDPOINT_URL holds for them too. */
import { createHash } from 'node:crypto';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { cli, useFolders } from '../../support/commands.js';
import { useStack } from '../../support/stack.js';
import { startTlsFront } from '../../support/tls-front.js';

const stack = useStack();
const newFolder = useFolders();
const ROLE = 'arn:aws:iam::123456789012:role/judge';
const SSO = 'sso_account_id=123456789012\nsso_role_name=Judge';
const CONFIG = `[sso-session company]
sso_region=us-east-1
sso_start_url=https://company.test/start
[profile staff]
sso_session=company
${SSO}
[profile legacy]
sso_region=us-east-1
sso_start_url=https://company.test/start
${SSO}
[profile lost-session]
sso_session=gone
${SSO}
[profile admin]
source_profile=staff
role_arn=${ROLE}
[profile ci]
web_identity_token_file=token
role_arn=${ROLE}
[profile ci-admin]
source_profile=ci
role_arn=${ROLE}
[profile lost-token]
web_identity_token_file=gone
role_arn=${ROLE}
[profile vault]
credential_process=sh vault.sh --password=secret
[profile console]
login_session=arn:aws:iam::123456789012:user/judge
[profile keys]
aws_access_key_id=old
aws_secret_access_key=b
[profile lost-source]
source_profile=gone
role_arn=${ROLE}
[profile empty]
region=us-east-1
`;
const ssoToken = (expiresAt) => ({
  [`.aws/sso/cache/${createHash('sha1').update('company').digest('hex')}.json`]: JSON.stringify({
    accessToken: 'a',
    expiresAt,
  }),
});
const SIGNED_IN = ssoToken(new Date(Date.now() + 86_400_000));
const WEB_IDENTITY = { AWS_WEB_IDENTITY_TOKEN_FILE: 'token', AWS_ROLE_ARN: ROLE };

let secure;
beforeAll(async () => {
  secure = await startTlsFront(stack.proxy.url, newFolder());
});
afterAll(() => secure.close());

/** Grants every sign-in, except that it refuses the call that is `refused[0]` with the code and message that follow. */
function signInService([refused, code, message] = []) {
  return (call) => {
    const action =
      call.bucket === 'federation' ? 'GetRoleCredentials' : new URLSearchParams(`${call.body}`).get('Action');
    const expiry = new Date(Date.now() + 3_600_000);
    if (action === 'GetRoleCredentials') {
      const roleCredentials = { accessKeyId: 'sso', secretAccessKey: 's', sessionToken: 't', expiration: +expiry };
      if (action !== refused) return call.reply({ status: 200, body: JSON.stringify({ roleCredentials }) });
      return call.reply({ status: 401, headers: { 'x-amzn-errortype': code }, body: JSON.stringify({ message }) });
    }
    if (action === refused) {
      const error = `<Code>${code}</Code><Message>${message}</Message>`;
      return call.reply({ status: 403, body: `<ErrorResponse><Error>${error}</Error></ErrorResponse>` });
    }
    if (!action?.startsWith('AssumeRole')) return undefined;
    const keys = '<AccessKeyId>role</AccessKeyId><SecretAccessKey>s</SecretAccessKey><SessionToken>t</SessionToken>';
    const result = `<Credentials>${keys}<Expiration>${expiry.toISOString()}</Expiration></Credentials>`;
    const body = `<${action}Response><${action}Result>${result}</${action}Result></${action}Response>`;
    return call.reply({ status: 200, body });
  };
}

async function status(profile, { files, env, refuse } = {}) {
  stack.intercept = signInService(refuse);
  const vault = 'echo "The vault is locked." >&2; exit 1';
  const cwd = newFolder({ '.aws/config': CONFIG, token: 'a-token', 'vault.sh': vault, ...files });
  const own = {
    HOME: cwd,
    AWS_CA_BUNDLE: '',
    AWS_CONFIG_FILE: '',
    AWS_SHARED_CREDENTIALS_FILE: '',
    AWS_ACCESS_KEY_ID: '',
    AWS_WEB_IDENTITY_TOKEN_FILE: '',
    AWS_CONTAINER_CREDENTIALS_RELATIVE_URI: '',
    AWS_CONTAINER_CREDENTIALS_FULL_URI: '',
    AWS_ENDPOINT_URL: stack.proxy.url,
  };
  const args = ['status', '--stage', 'local', ...(profile ? ['--profile', profile] : [])];
  const { code, stderr } = await cli(args, { cwd, env: { ...own, ...env } });
  return { code, message: stderr.replace(/^Using the stack .*\n/m, '').trimEnd() };
}

const NOT_ALLOWED = ['AssumeRole', 'AccessDenied', 'User is not authorized to perform: sts:AssumeRole on the role'];
const BAD_TOKEN = ['AssumeRoleWithWebIdentity', 'InvalidIdentityToken', 'Incorrect token audience'];
const LOG_IN_AS_STAFF =
  /^Could not sign in with the SSO session of the profile "staff": (.*) Run "aws sso login --profile staff"\.$/;

test.each([
  ['that was never started', 'staff', {}, /token .* was not found/],
  ['that has expired', 'staff', { files: ssoToken(new Date(0)) }, /expired|not present/],
  ['behind a role', 'admin', {}, /token .* was not found/],
  [
    'that AWS has ended',
    'staff',
    { files: SIGNED_IN, refuse: ['GetRoleCredentials', 'UnauthorizedException', 'Session token not found or invalid'] },
    /Session token not found or invalid/,
  ],
])("an SSO session %s gets the SDK's reason, and the command that renews it", async (_, profile, options, reason) => {
  const { code, message } = await status(profile, options);
  expect(code).toBe(2);
  expect(message).toMatch(LOG_IN_AS_STAFF);
  expect(LOG_IN_AS_STAFF.exec(message)[1]).toMatch(reason);
  expect(message.match(/sso login/g)).toHaveLength(1);
});

test.each([
  [
    'SSO without a session section',
    'legacy',
    {},
    /^Could not .* SSO .* invalid\. Run "aws sso login --profile legacy"/,
  ],
  ['a missing session section', 'lost-session', {}, /needs a section \[sso-session gone\]/],
  [
    'a role that SSO may not assume',
    'admin',
    { files: SIGNED_IN, refuse: NOT_ALLOWED },
    /^AWS refused sts:AssumeRole .* "admin": User is not .* the SSO session of the profile "staff"/,
  ],
  ["a profile's web identity", 'ci', { refuse: BAD_TOKEN }, /^Could not .* web identity of .* "ci": Incorrect token/],
  ['a web identity behind a role', 'ci-admin', { refuse: BAD_TOKEN }, /^Could not .* web identity of .* "ci": Inc/],
  ['a role behind a web identity', 'ci-admin', { refuse: NOT_ALLOWED }, /^AWS refused sts:AssumeRole .* "ci-admin"/],
  [
    'a web identity in variables',
    undefined,
    { env: WEB_IDENTITY, refuse: BAD_TOKEN },
    /^Could not .* web identity in AWS_WEB_IDENTITY_TOKEN_FILE: Incorrect token audience\./,
  ],
  ["a web identity's missing token", 'lost-token', {}, /^Could not .* web identity .* no such file .*'gone'/],
  ['a credential_process', 'vault', {}, /credential_process of .* "vault": The program failed\. The vault is locked\./],
  ['a console session', 'console', {}, /^Could not .* console session .* Run "aws login --profile console"\.$/],
  [
    "a profile's old keys",
    'keys',
    { refuse: ['DescribeStacks', 'InvalidClientTokenId', 'The security token is invalid'] },
    /expired: The security token is invalid\. You signed in with the keys of the profile "keys"\./,
  ],
  ['a misspelt profile', 'staf', {}, /^There is no AWS profile named "staf"\. The profiles are staff, legacy,/],
  ['a missing source_profile', 'lost-source', {}, /^There is no AWS profile named "gone"/],
  ['a profile with only a region', 'empty', {}, /^No usable .* "empty" does not say how to sign in/],
  ['a key without its secret', undefined, { env: { AWS_ACCESS_KEY_ID: 'a', AWS_SECRET_ACCESS_KEY: '' } }, /KEY is not/],
  [
    'SSO that cannot be reached',
    'staff',
    { files: SIGNED_IN, env: { AWS_ENDPOINT_URL: 'http://127.0.0.1:9' } },
    /^Could not .* SSO .* ECONNREFUSED .* Check the network and any proxy\.$/,
  ],
])('%s is named as the cause, in one line', async (_, profile, options, cause) => {
  const { code, message } = await status(profile, options);
  expect(code).toBe(2);
  expect(message.split('\n')).toEqual([expect.stringMatching(cause)]);
  expect(message).not.toMatch(/pass --profile|secret/);
});

test.each(['vault', 'staf'])('the profile %s does not fall back on other credentials', async (profile) => {
  expect((await status('empty', { env: WEB_IDENTITY })).code).toBe(0);
  expect((await status(profile, { env: WEB_IDENTITY })).code).toBe(2);
});

test.each([
  ['SSO and then a role', 'admin', {}],
  ["a profile's web identity", 'ci', {}],
  ['a web identity in variables', undefined, WEB_IDENTITY],
])('%s asks for a CA bundle, and signs in with one', async (_, profile, variables) => {
  const env = { ...variables, AWS_ENDPOINT_URL: `https://127.0.0.1:${secure.port}` };
  const refused = await status(profile, { files: SIGNED_IN, env });
  expect(refused.message).toMatch(/^Could not sign in .*self-signed certificate.* set AWS_CA_BUNDLE/);
  const trusted = await status(profile, { files: SIGNED_IN, env: { ...env, AWS_CA_BUNDLE: secure.certificate } });
  expect(trusted.code, trusted.message).toBe(0);
});
