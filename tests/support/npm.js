import { spawn } from 'node:child_process';
import { onTestFinished } from 'vitest';
import { ROOT } from '../../scripts/bundle.ts';

const LOOPBACK_ONLY = new URL('loopback-only.js', import.meta.url).href;
const NO_PROXIES = { HTTP_PROXY: '', HTTPS_PROXY: '', http_proxy: '', https_proxy: '' };

/**
 * Starts a command, such as npm, in a process group of its own, which is killed when the test ends. `printed` collects
 * what the whole group prints, and `isClosed` is true once the last of its processes has ended.
 */
export function startGroup([command, ...args], env) {
  const held = { NODE_OPTIONS: `--import ${LOOPBACK_ONLY}`, npm_config_update_notifier: 'false', ...NO_PROXIES };
  const child = spawn(command, args, { cwd: ROOT, detached: true, env: { ...process.env, ...held, ...env } });
  const group = { child, printed: '', isClosed: false };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (group.printed += chunk));
  child.on('close', () => (group.isClosed = true));
  onTestFinished(() => {
    if (!group.isClosed) process.kill(-child.pid, 'SIGKILL');
  });
  return group;
}
