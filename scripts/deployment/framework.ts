import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { extraCertificates } from '../../lib/tools/client/ca-bundle.ts';
import { save } from '../../lib/tools/disk/save.ts';
import { ROOT, WITH_TYPESCRIPT } from '../bundle.ts';
import type { DeployOptions } from './options.ts';

const FRAMEWORK = join(ROOT, 'node_modules/serverless/bin/serverless.js');
const NO_PROXY = new URL('framework-no-proxy.ts', import.meta.url).href;

/** Runs the Serverless framework in a project's folder, to write its package or to deploy that. */
export async function framework(command: 'package' | 'deploy', options: DeployOptions, cwd: string): Promise<void> {
  // Without --force, it skips a package that it uploaded before, even if CloudFormation rolled that back.
  const own = command === 'deploy' ? ['--package', '.serverless', '--force'] : [];
  const args = [...WITH_TYPESCRIPT, '--import', NO_PROXY, FRAMEWORK, command, ...own, ...options.flags[command]];
  const env = { ...process.env, ...(await identityFor(options)), ...trustFor(options, cwd) };
  const child = spawn(process.execPath, args, { cwd, env, stdio: 'inherit' });
  // A signal that is sent to this process alone does not reach the child.
  const stop = (): void => {
    child.kill('SIGKILL');
    if (command === 'deploy') console.error('Stopped. If CloudFormation has begun to change the stack, it will go on.');
  };
  process.prependListener('exit', stop);
  const [code] = await once(child, 'exit');
  process.off('exit', stop);
  if (code !== 0) throw new Error(`"serverless ${command}" failed, for the reason above.`);
}

/** The framework reads no CA bundle, and its own setting for one is ignored behind a proxy. Node's variable always holds. */
function trustFor({ settings }: DeployOptions, project: string): Record<string, string> {
  if (!settings.caBundle) return {};
  const file = join(project, 'certificates.pem');
  save(file, `${extraCertificates(settings.caBundle).join('\n')}\n`);
  return { NODE_EXTRA_CA_CERTS: file };
}

/** The framework puts a stage's own variables first. It gets our session if that took an MFA code, which works once. */
async function identityFor({
  settings,
  target,
  askedForCode,
}: DeployOptions): Promise<Record<string, string | undefined>> {
  const staged = `AWS_${settings.stage.toUpperCase()}`;
  if (!askedForCode()) return target.profile ? { [`${staged}_PROFILE`]: target.profile } : {};
  const { accessKeyId, secretAccessKey, sessionToken } = await settings.aws.credentials();
  return {
    [`${staged}_PROFILE`]: undefined,
    [`${staged}_ACCESS_KEY_ID`]: accessKeyId,
    [`${staged}_SECRET_ACCESS_KEY`]: secretAccessKey,
    [`${staged}_SESSION_TOKEN`]: sessionToken,
  };
}
