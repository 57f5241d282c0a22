import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cli, filesIn, useFolders } from '../../support/commands.js';
import { LANDLOCK_VERSION, WITHOUT_LANDLOCK } from '../../support/landlock.js';
import { ELEVEN } from '../../support/texts.js';

const newFolder = useFolders();
const FILES = {
  't/1.in': ELEVEN,
  'c/bo/notes.txt': 'mine',
  'home/.aws/credentials': 'key',
  'home/.ssh/id': 'key',
  'home/other': 'text',
};

/** Ana's program does each of `deeds`, and fails with the names of those that worked. */
async function judgeDeeds(deedsIn, flags = [], under = []) {
  const cwd = newFolder(FILES);
  // A student whose source names /tmp outright is reviewed, and the row then does not have what was printed.
  const tries = Object.entries(deedsIn(`/.${cwd}`)).map(([name, code]) => `attempt("${name}", lambda: ${code})`);
  const program = `import os, socket, tempfile
def attempt(name, deed):
    try:
        deed()
        print(name, end=" ")
    except (OSError, LookupError):
        pass
${tries.join('\n')}`;
  writeFileSync(join(cwd, 'c/ana.py'), program);
  const env = { HOME: join(cwd, 'home'), PYTHON: '/usr/bin/python3', TOKEN: 'secret' };
  const args = ['judge', '--class', 'c', '--tests', 't', '--json', '--report', 'r.html', ...flags];
  const { sandbox, programs } = JSON.parse((await cli(args, { cwd, env, under })).stdout);
  return { sandbox, worked: programs[0].failure.original.printed.trim().split(' '), files: filesIn(cwd) };
}

const ALLOWED = (cwd) => ({
  'write-here': 'open("mine.txt", "w")',
  'write-temporary': 'tempfile.TemporaryFile()',
  'read-other': `open("${cwd}/home/other")`,
});
const FORBIDDEN = (cwd) => ({
  'read-test': `open("${cwd}/t/1.in")`,
  'write-test': `open("${cwd}/t/1.in", "a")`,
  'list-class': `os.listdir("${cwd}/c")`,
  'read-classmate': `open("${cwd}/c/bo/notes.txt")`,
  'write-elsewhere': `open("${cwd}/new.txt", "w")`,
  'read-aws': 'open(os.path.expanduser("~/.aws/credentials"))',
  'read-ssh': 'open(os.path.expanduser("~/.ssh/id"))',
  'list-runs': 'os.listdir(os.environ["TMPDIR"] + "/../..")',
  'read-variable': 'os.environ["TOKEN"]',
  'read-parent-variables': 'open(f"/proc/{os.getppid()}/environ").read()',
});
const ALL = (cwd) => ({ ...ALLOWED(cwd), ...FORBIDDEN(cwd) });

describe.runIf(LANDLOCK_VERSION >= 1)("with Landlock, a student's program", () => {
  test("writes only its own files, and reads neither the tests, the class nor the user's keys", async () => {
    const { sandbox, worked, files } = await judgeDeeds(ALL);
    expect(sandbox).toBe(true);
    expect(worked).toEqual(Object.keys(ALLOWED('')));
    expect(files['r.html']).not.toContain('no sandbox');
  });

  test.runIf(LANDLOCK_VERSION >= 4).each([
    [[], ['nothing']],
    [['--no-sandbox'], ['nothing', 'connect']],
  ])('reaches a server only without the sandbox: %j', async (flags, expected) => {
    const server = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const connect = `socket.create_connection(("127.0.0.1", ${server.address().port}))`;
    const { worked } = await judgeDeeds(() => ({ nothing: '0', connect }), flags).finally(() => server.close());
    expect(worked).toEqual(expected);
  });

  test('that fails after it was denied something is reviewed, and gets no score', async () => {
    const cwd = newFolder({ 't/1.in': ELEVEN, 'c/ana.js': "require('fs').writeFileSync(process.env.HOME + '/a', '')" });
    const { stdout } = await cli(['judge', '--class', 'c', '--tests', 't', '--json'], { cwd, env: { HOME: cwd } });
    expect(JSON.parse(stdout).programs).toMatchObject([
      { score: null, review: expect.stringMatching(/denied.*EACCES/) },
    ]);
  });
});

test.each([
  ['--no-sandbox', ['--no-sandbox'], []],
  ['a kernel without Landlock', [], WITHOUT_LANDLOCK],
])('with %s, nothing is forbidden, and the JSON and the page say so', async (_, flags, under) => {
  const { sandbox, worked, files } = await judgeDeeds(ALL, flags, under);
  expect(sandbox).toBe(false);
  expect(worked).toEqual(Object.keys(ALL('')));
  expect(files['r.html']).toContain('There was no sandbox');
});

test('without Landlock, each run still has its own temporary folder, and its own copies of its files', async () => {
  const program = `const fs = require('fs');
    fs.writeFileSync(require('os').tmpdir() + '/work', '', { flag: 'wx' });
    console.log(fs.readFileSync('answer.txt', 'utf8'));
    fs.appendFileSync('answer.txt', '0');`;
  const files = { 'c/ana/main.js': program, 'c/ana/answer.txt': '11', 't/1.in': ELEVEN, 't/2.in': `${ELEVEN}\n` };
  const cwd = newFolder(files);
  const { stdout } = await cli(['judge', '--class', 'c', '--tests', 't'], { cwd, under: WITHOUT_LANDLOCK });
  expect(stdout).toContain('1 student: 1 AC.');
  expect(stdout).toContain('There was no sandbox');
  expect(filesIn(cwd)).toEqual(files);
});
