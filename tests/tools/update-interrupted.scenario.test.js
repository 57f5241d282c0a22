/** Promises 1 and 4 of "Your files", when grade --update is stopped, or its messages are not read. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, constants, openSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../../scripts/bundle.ts';
import { filesIn, useFolders } from '../support/commands.js';
import { FOUR } from '../support/texts.js';
import { until } from '../support/until.js';

const newFolder = useFolders();

/** The lines about these fill a pipe several times over. */
const NAMES = Array.from({ length: 1000 }, (_, i) => `${'x'.repeat(220)}${1000 + i}`);

/** Starts an update of every answer, and returns once it waits for its messages to be read. */
async function blockedUpdate() {
  const cwd = newFolder(
    Object.fromEntries(
      NAMES.flatMap((name) => [
        [`${name}.in`, FOUR],
        [`${name}.ans`, '9\n'],
      ]),
    ),
  );
  const pipe = join(newFolder(), 'pipe');
  await once(spawn('mkfifo', [pipe]), 'exit');
  const reader = openSync(pipe, constants.O_RDONLY | constants.O_NONBLOCK);
  const writer = openSync(pipe, 'w');
  const args = [join(ROOT, 'dist/cli.js'), 'grade', '.', '--update'];
  const child = spawn(process.execPath, args, { cwd, stdio: ['ignore', 'ignore', writer] });
  const exited = once(child, 'exit');
  closeSync(writer);
  await until(() => readFileSync(join(cwd, `${NAMES[0]}.ans`), 'utf8') === '4\n');
  // It is blocked once one draft stays. A busy machine can only make this return sooner, which is as good a test.
  let last;
  let polls = 0;
  await until(() => {
    const draft = readdirSync(cwd).find((name) => name.startsWith('.'));
    polls = draft && draft === last ? polls + 1 : 0;
    last = draft;
    return polls >= 5 || child.exitCode !== null;
  });
  return { cwd, child, exited, pipe, reader };
}

test.each(['SIGINT', 'SIGTERM', 'SIGKILL'])('after %s, every replaced file is whole and was named', async (signal) => {
  const { cwd, child, exited, reader } = await blockedUpdate();
  child.kill(signal);
  const [code] = await exited;
  const named = readFileSync(reader, 'utf8').match(/(?<=^Updated ")[^"]+/gm);
  closeSync(reader);
  const files = filesIn(cwd);
  const answers = NAMES.map((name) => `${name}.ans`);
  const replaced = answers.filter((name) => files[name] !== '9\n');
  expect(new Set(answers.map((name) => files[name]))).toEqual(new Set(['4\n', '9\n']));
  expect(named).toEqual(expect.arrayContaining(replaced));
  if (signal === 'SIGKILL') return;
  expect(code).toBe(signal === 'SIGINT' ? 130 : 143);
  expect(named).toEqual(replaced);
  expect(Object.keys(files)).toHaveLength(2 * NAMES.length);
});

test('an answer that is edited while the command runs is left', async () => {
  const { cwd, exited, pipe, reader } = await blockedUpdate();
  const edited = `${NAMES.at(-1)}.ans`;
  writeFileSync(join(cwd, edited), 'ask the setter\n');
  const messages = readFileSync(pipe, 'utf8');
  closeSync(reader);
  expect(await exited).toEqual([1, null]);
  expect(messages).toContain(`Left "${edited}": "./${edited}" was changed while this command ran.`);
  expect(filesIn(cwd)[edited]).toBe('ask the setter\n');
});
