import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative, sep } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll } from 'vitest';
import { ROOT, WITH_TYPESCRIPT } from '../../scripts/bundle.ts';

const LOOPBACK_ONLY = new URL('loopback-only.js', import.meta.url).href;

/** Such as "Uploading: 40%, 10 s". A command prints one every ten seconds, so they tell only how busy the machine is. */
const PROGRESS_LINE = /^[A-Z][a-z]+ing[a-z ]*: ([\d,]+ of [\d,]+, |\d+%, )?\d+ s(, .*)?\n/gm;

export const withoutProgress = (text) => text.replace(PROGRESS_LINE, '');

/** For `under`: every write to a file fails past this many blocks of 512 bytes, as on a full disk. That leaves no room for coverage. */
export const diskOf = (blocks) => ['sh', '-c', `unset NODE_V8_COVERAGE; ulimit -f ${blocks}; exec "$@"`, 'sh'];
/** For `under`: even root is held to files' permissions. */
export const UNPRIVILEGED =
  process.getuid?.() === 0 ? ['setpriv', '--bounding-set=-dac_override,-dac_read_search'] : [];

/** Runs a Node script of the project to its end, `under` a command that sets its limits. */
export async function runScript(script, args, { input = '', env, cwd = ROOT, under = [] } = {}) {
  // Set this way, it holds for the script's own children too.
  const held = {
    NODE_OPTIONS: `--import ${LOOPBACK_ONLY}`,
    HTTP_PROXY: '',
    HTTPS_PROXY: '',
    http_proxy: '',
    https_proxy: '',
    NO_PROXY: '',
    no_proxy: '',
  };
  const flags = script.endsWith('.ts') ? WITH_TYPESCRIPT : [];
  const [command, ...words] = [...under, process.execPath, ...flags, join(ROOT, script), ...args];
  const child = spawn(command, words, {
    cwd,
    env: { ...process.env, ...held, ...env },
  });
  child.stdin.on('error', () => {}).end(input);
  const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'exit')]);
  return { code, stdout, stderr: withoutProgress(stderr) };
}

/** Gives a function that makes a new folder of { name: content }, where content may be { link }. They are all removed after the test file. */
export function useFolders() {
  const top = mkdtempSync(join(tmpdir(), 'late-for-work-test-'));
  afterAll(() => rmSync(top, { recursive: true, force: true }));
  return (files = {}) => {
    const folder = mkdtempSync(join(top, 'batch-'));
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      if (typeof content.link === 'string') symlinkSync(content.link, join(folder, name));
      else writeFileSync(join(folder, name), content);
    }
    return folder;
  };
}

/** Puts { name: content } into a folder, whose name ends in a slash. */
export const below = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, content]) => [folder + name, content]));

const COMMAND = process.env.NODE_V8_COVERAGE ? 'lib/tools/cli/main.ts' : 'dist/cli.js';
export const cli = (args, options) => runScript(COMMAND, args, options);

/** The fields that a command printed with --json, and its exit code. */
export function jsonOf({ code, stdout, stderr }) {
  if (stdout === '') throw new Error(`It printed no JSON, and exited with ${code}: ${stderr}`);
  return { code, ...JSON.parse(stdout) };
}

export const grade = (cwd, ...args) => cli(['grade', ...args], { cwd });
export const graded = async (cwd, ...args) => jsonOf(await grade(cwd, ...args, '--json'));

/** The files below a folder, as { name: text }. */
export function filesIn(folder) {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = entries.map(({ parentPath, name }) => join(parentPath, name));
  return Object.fromEntries(
    paths.map((path) => [relative(folder, path).replaceAll(sep, '/'), readFileSync(path, 'utf8')]),
  );
}

/** A process that was killed but has no parent left to reap it counts as gone. */
export function isGone(id) {
  try {
    return / Z /.test(readFileSync(`/proc/${id.trim()}/stat`, 'utf8'));
  } catch {
    return true;
  }
}
