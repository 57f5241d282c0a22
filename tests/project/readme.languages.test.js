import { execFile } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { SAMPLES } from '../../lib/core/suite/samples.ts';
import { ROOT } from '../../scripts/bundle.ts';
import { cli, useFolders } from '../support/commands.js';
import { useStack } from '../support/stack.js';

const stack = useStack();
const cwd = useFolders()();
const shown = ['README.md', 'docs/judging.md'].flatMap((page) => [
  ...readFileSync(join(ROOT, page), 'utf8').matchAll(/```console\n\$ (.*)\n([^`]*)```/g),
]);
const withoutRun = (text) => text.replace(/\d{8}T\w+-\w+/, 'RUN').trim();

test('the commands in the README and the manual print what they show', async () => {
  symlinkSync(join(ROOT, 'examples'), join(cwd, 'examples'));
  // As npm start does.
  await stack.upload(Object.fromEntries(Object.entries(SAMPLES).map(([name, text]) => [`examples/${name}.in`, text])));
  expect(shown).toHaveLength(4);
  for (const [, command, output] of shown) {
    const [program, ...words] = command
      .replace('http://127.0.0.1:3000', stack.cloud.apiUrl)
      .replaceAll('"', '')
      .split(' ');
    const args = [...words.slice(1), ...(words.includes('--local') ? ['--endpoint-url', stack.cloud.awsUrl] : [])];
    // On a terminal, curl shows no progress meter.
    const { stdout, stderr } = await (program === 'npx'
      ? cli(args, { cwd })
      : promisify(execFile)(program, ['-s', ...words], { cwd }));
    expect(withoutRun(stdout + stderr), command).toBe(withoutRun(output));
  }
});
