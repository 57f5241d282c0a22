/** Types the commands of the README and the manual into a shell, and compares what they print. */
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { SAMPLES } from '../../lib/core/suite/samples.ts';
import { ROOT } from '../../scripts/bundle.ts';
import { useFolders, withoutProgress } from '../support/commands.js';
import { blocksOf, expectBlocks } from '../support/pages.js';
import { useStack } from '../support/stack.js';

const newFolder = useFolders();

/** A shell in a new clone, beside a local cloud as `npm start` leaves it. `type` gives a command's exit code and screen. */
async function shellFor(stack) {
  const cwd = newFolder({ examples: { link: join(ROOT, 'examples') } });
  await stack.upload(Object.fromEntries(Object.entries(SAMPLES).map(([name, text]) => [`examples/${name}.in`, text])));
  const env = { ...process.env, NODE: process.execPath, CLI: join(ROOT, 'dist/cli.js') };
  return async function type(command) {
    const here = command
      .replace('npx late-for-work', '"$NODE" "$CLI"')
      .replace('--local', `--local --endpoint-url ${stack.cloud.awsUrl}`)
      .replace('http://127.0.0.1:3000', stack.cloud.apiUrl)
      .replace(/^curl/, 'curl --silent --noproxy "*"'); // on a terminal, curl shows no progress meter
    const [error, screen] = await new Promise((resolve) => {
      execFile('bash', ['-c', `exec 2>&1; ${here}`], { cwd, env }, (...outcome) => resolve(outcome));
    });
    await stack.cloud.idle();
    return { code: error?.code ?? 0, screen: withoutProgress(screen) };
  };
}

async function expectPrintsWhatItShows(page, type) {
  const typed = [];
  for (const block of blocksOf(page, 'console')) {
    let text = '';
    for (const [, command] of block.matchAll(/^\$ (.*)$/gm)) {
      text += `${`$ ${command}\n${(await type(command)).screen}`.trimEnd()}\n`;
    }
    typed.push(text);
  }
  expect(typed).not.toEqual([]);
  expectBlocks(page, 'console', typed);
}

describe.each(['README.md', 'docs/judging.md', 'docs/stack-commands.md'])('%s', (page) => {
  const stack = useStack();

  test('has commands that print what it shows', async () => {
    await expectPrintsWhatItShows(page, await shellFor(stack));
  });
});

describe('the guide', () => {
  const stack = useStack();

  test('has commands that print what it shows, and a CI job that publishes only a sound round', async () => {
    const type = await shellFor(stack);
    await expectPrintsWhatItShows('docs/guide.md', type);

    const { steps } = parse(blocksOf('docs/guide.md', 'yaml')[0]).jobs.tests;
    const [check, publish] = steps.flatMap(({ run = '' }) => (run.includes('late-for-work') ? run : []));
    expect(await type(check)).toMatchObject({ code: 0 });
    expect(await type(`${publish} --local`)).toMatchObject({ code: 0 });
    expect(await stack.answer('round-1/1.ans')).toBe('11\n');
    await type('rm round-1/2.ans');
    expect(await type(check)).toMatchObject({ code: 1 });
  });
});
