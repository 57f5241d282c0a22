/**
 * npm starts a script through `sh -c`, and passes a SIGTERM on to that shell alone. Debian's shell then dies and leaves
 * the script running, and `exec` would not work on Windows. So the script has to notice for itself that npm has gone.
 * This file is JavaScript, so that it can start watching before the TypeScript loader is ready.
 */
import { readFileSync } from 'node:fs';

const LOOK_EVERY_MS = 100;

/**
 * Sends this process a SIGTERM once npm or its shell has ended. What started npm is not watched, and nor is the parent
 * of a script that npm did not start, so under `nohup` either outlives the user's shell.
 */
export function stopWithNpm(name) {
  if (process.platform === 'win32') return; // where a process keeps its parent's id for good
  if (!process.env.npm_lifecycle_script?.startsWith(`node scripts/run.js ${name}`)) return;
  const shell = process.ppid;
  const npm = parentOfShell(shell);
  const timer = setInterval(() => {
    // A process gets a new parent when its own ends.
    if (process.ppid === shell && parentOfShell(shell) === npm) return;
    clearInterval(timer);
    process.kill(process.pid, 'SIGTERM');
  }, LOOK_EVERY_MS).unref();

  // A signal to the whole process group ends npm too. A second one from here would cut the script's tidying short.
  for (const signal of ['SIGTERM', 'SIGHUP']) {
    process.once(signal, () => {
      clearInterval(timer);
      if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
    });
  }
}

/** Undefined without Linux's /proc, or if the process is no shell: bash steps aside, so that npm is our parent. */
function parentOfShell(id) {
  try {
    const [, flag] = readFileSync(`/proc/${id}/cmdline`, 'utf8').split('\0');
    return flag === '-c' ? /^PPid:\s*(\d+)/m.exec(readFileSync(`/proc/${id}/status`, 'utf8'))[1] : undefined;
  } catch {
    return undefined;
  }
}
