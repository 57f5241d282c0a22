import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { expect, test } from 'vitest';
import { ROOT } from '../../scripts/bundle.ts';
import { cli, runScript, useFolders } from '../support/commands.js';
import { useStack } from '../support/stack.js';
import { NINE } from '../support/texts.js';
import { until } from '../support/until.js';

const newFolder = useFolders();
const stack = useStack();

/** Runs `npm start` around `use`, which gets what it printed and a way to run our command against it. */
async function withLocalCloud(args, use) {
  const child = spawn(process.execPath, ['scripts/run.js', 'start', '--api-port', '0', '--aws-port', '0', ...args], {
    cwd: ROOT,
  });
  const exited = once(child, 'exit');
  const lines = [];
  try {
    createInterface(child.stdout).on('line', (line) => lines.push(line));
    const ready = await until(() => lines.find((line) => line.startsWith('Ready')));
    const [apiUrl, awsUrl] = ready.match(/http:\S+\d/g);
    const env = { AWS_ACCESS_KEY_ID: '', AWS_SECRET_ACCESS_KEY: '', AWS_REGION: '', AWS_PROFILE: 'unknown' };
    await use(lines.join('\n'), (...words) => cli([...words, '--local', '--endpoint-url', awsUrl], { env }), apiUrl);
  } finally {
    child.kill('SIGINT');
  }
  expect(await exited).toEqual([0, null]);
}

test('an operator pushes a batch, restarts the local cloud, and has a regrade mend a spoilt answer', async () => {
  const data = newFolder();
  const batch = newFolder({ '1.in': NINE });
  await withLocalCloud(['--data', data], async (printed, run, apiUrl) => {
    expect(printed).toMatch(/sample-1\.ans +11\n.*sample-2\.ans +3\n[\s\S]*kept in \//);
    expect((await fetch(`${apiUrl}/health`)).status).toBe(200);
    expect((await run('push', batch, '--prefix', 'round')).code).toBe(0);
  });
  const answer = join(data, 'late-for-work-local-output/answers/round/1.ans');
  writeFileSync(answer, '4\n');
  await withLocalCloud(['--data', data], async (_, run) => {
    expect(await run('regrade')).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(
        /^Changed answers \(1\).*\n +round\/1\.in +before: 4 \(solved\), after: 9 \(solved\)/,
      ),
    });
    expect(readFileSync(answer, 'utf8')).toBe('9\n');
  });
});

test('it leaves an unchanged build in place, since commands may be running from it', async () => {
  const builtAt = () => statSync(join(ROOT, 'dist/cli.js')).mtimeMs;
  const before = builtAt();
  await withLocalCloud([], () => expect(builtAt()).toBe(before));
});

test('it answers --help', async () => {
  expect(await runScript('scripts/start.ts', ['--help'])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('--data DIR'),
  });
});

test.each([
  ['--api-port', '--aws-port'],
  ['--aws-port', '--api-port'],
])('a taken %s gets one plain sentence', async (taken, free) => {
  const { port } = new URL(stack.cloud.apiUrl);
  expect(await runScript('scripts/start.ts', [taken, port, free, '0'])).toMatchObject({
    code: 2,
    stderr: `Port ${port} is taken. Stop what is using it, or choose another: npm start -- ${taken} PORT\n`,
  });
});
