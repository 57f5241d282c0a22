/** A script stops with the npm that started it, and with nothing else. */
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { startGroup } from '../support/npm.js';
import { until } from '../support/until.js';

const PORTS = ['--api-port', '0', '--aws-port', '0'];
const apiUrlOf = (group) => until(() => /^Ready: the endpoint is (\S+),/m.exec(group.printed)?.[1]);

test.each(['SIGTERM', 'SIGKILL'])('%s to npm alone stops "npm start"', async (signal) => {
  const group = startGroup(['npm', 'start', '--', ...PORTS]);
  const apiUrl = await apiUrlOf(group);
  group.child.kill(signal);
  await until(() => group.isClosed);
  await expect(fetch(`${apiUrl}/health`)).rejects.toThrow();
});

test('a hang-up of the whole group stops it too', async () => {
  const group = startGroup(['npm', 'start', '--', ...PORTS]);
  const apiUrl = await apiUrlOf(group);
  process.kill(-group.child.pid, 'SIGHUP');
  await until(() => group.isClosed);
  await expect(fetch(`${apiUrl}/health`)).rejects.toThrow();
});

test.each([
  'npm start --',
  'npm --script-shell=bash start --', // which steps aside, as the sh of macOS does
  'node scripts/run.js start',
])('under nohup, "%s" outlives the shell that started it', async (command) => {
  const group = startGroup(['sh', '-c', `nohup ${command} ${PORTS.join(' ')} & read line`]);
  const apiUrl = await apiUrlOf(group);
  group.child.stdin.end();
  await once(group.child, 'exit');
  // Each of these pauses is as long as the script's own between two looks at its parents.
  for (let looks = 0; looks < 10; looks++) {
    await new Promise((resolve) => setTimeout(resolve, 100));
    expect((await fetch(`${apiUrl}/health`)).status).toBe(200);
  }
});
