import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { ROOT } from '../../scripts/bundle.ts';

/** conda-forge's nodejs, python and m2w64-gcc for win-64. .ci/run makes it. */
const TOOLS = resolve(ROOT, process.env.WINDOWS_TOOLS ?? '.build/tools/windows');

/**
 * Gives a function that runs the built command on Windows's Node. The checkout is drive P, the tools are T, and the
 * temporary folder is W. There is no Z, which would show Linux's own files.
 */
export function useWine() {
  const top = mkdtempSync(join(tmpdir(), 'late-for-work-wine-'));
  const prefix = join(top, 'prefix');
  const wine = {
    ...process.env,
    WINEPREFIX: prefix,
    WINEDEBUG: '-all',
    // No debugger waits after a crash, and nothing is downloaded.
    WINEDLLOVERRIDES: 'winedbg.exe=d;mscoree=d;mshtml=d',
    WINEPATH: 'T:\\;T:\\Library\\mingw-w64\\bin',
    NODE_COMPILE_CACHE: '',
    LC_ALL: 'C.UTF-8',
  };
  const quietly = (...words) => execFileSync(words[0], words.slice(1), { env: wine, stdio: 'ignore' });
  beforeAll(() => {
    quietly('wineboot', '--init');
    quietly('winecfg', '-v', 'win10');
    quietly('wineserver', '--wait');
    rmSync(join(prefix, 'dosdevices/z:'));
    for (const [drive, path] of Object.entries({ p: ROOT, t: TOOLS, w: tmpdir() })) {
      symlinkSync(path, join(prefix, `dosdevices/${drive}:`));
    }
    quietly('wineserver', '--persistent');
  });
  afterAll(() => {
    quietly('wineserver', '--kill');
    rmSync(top, { recursive: true, force: true, maxRetries: 5 });
  });

  // Node under Wine cannot use a Unix pipe.
  return async (args, { cwd, env, input = '' }) => {
    const paths = ['in', 'out', 'err'].map((name) => join(top, name));
    writeFileSync(paths[0], input);
    const stdio = paths.map((path, i) => openSync(path, i === 0 ? 'r' : 'w'));
    const words = ['T:\\node.exe', 'P:\\dist\\cli.js', ...args];
    const [code] = await once(spawn('wine', words, { cwd, env: { ...wine, ...env }, stdio }), 'exit');
    for (const descriptor of stdio) closeSync(descriptor);
    return { code, stdout: readFileSync(paths[1], 'utf8'), stderr: readFileSync(paths[2], 'utf8') };
  };
}
