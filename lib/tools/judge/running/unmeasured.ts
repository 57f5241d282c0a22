/** Runs a command without a supervisor. Time is wall-clock, and memory is not measured. */
import { type ChildProcess, type StdioOptions, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { IS_WINDOWS } from '../../../base/platform.ts';
import {
  type Command,
  type Execution,
  KEPT_ERROR_BYTES,
  type Limits,
  MAX_OUTPUT_BYTES,
  underShell,
} from './command.ts';
import { killOnWindows, startOnWindows } from './windows.ts';

/** How long to wait for output that a process outside the group may be holding open. */
const DRAIN_MS = 250;

/** The command leads a process group of its own. */
export function startUnmeasured(command: Command, limits: Limits, inputPath?: string): ChildProcess {
  const input = inputPath === undefined ? 'ignore' : openSync(inputPath, 'r');
  const stdio: StdioOptions = [input, 'pipe', 'pipe'];
  const options = { cwd: command.cwd, env: { ...process.env, ...command.env }, stdio };
  try {
    if (IS_WINDOWS) return startOnWindows(command, options);
    const [file, ...args] = underShell(command, limits);
    return spawn(file, args, { ...options, detached: true });
  } finally {
    if (input !== 'ignore') closeSync(input);
  }
}

/** Waits for it to end, or to exceed a limit. */
export async function finishUnmeasured(child: ChildProcess, limits: Limits): Promise<Execution> {
  const began = performance.now();
  const streams = [child.stdout, child.stderr] as Readable[];
  const closed = Promise.all(streams.map((stream) => new Promise((resolve) => stream.once('close', resolve))));
  let exceeded: Execution['exceeded'];
  const exceed = (limit: Execution['exceeded']): void => {
    if (exceeded) return;
    exceeded = limit;
    killGroup(child);
  };
  const output = keepBothEnds(streams[0], MAX_OUTPUT_BYTES, () => exceed('output'));
  const errors = keepBothEnds(streams[1], KEPT_ERROR_BYTES);
  const timer = setTimeout(exceed, 1000 * limits.seconds, 'time');

  const [code, signal] = await once(child, 'exit').finally(() => clearTimeout(timer));
  const seconds = (performance.now() - began) / 1000;
  if (!IS_WINDOWS) killGroup(child);
  await waitBriefly(closed);
  for (const stream of streams) stream.destroy();
  return { code, signal, exceeded, seconds, output: output(), errors: errors() };
}

/** Ends the command, with the processes that it started and that stayed in its group. */
export function killGroup(child: ChildProcess): void {
  if (child.pid === undefined) return;
  if (IS_WINDOWS) {
    killOnWindows(child);
    return;
  }
  try {
    process.kill(-child.pid, 'SIGKILL');
  } catch {
    // It has ended by itself.
  }
}

/** Keeps the first and last `room` bytes of a stream. Returns a function that gives their text. */
function keepBothEnds(stream: Readable, room: number, onFull?: () => void): () => string {
  let kept = Buffer.alloc(0);
  stream.on('data', (chunk: Buffer) => {
    kept = Buffer.concat([kept, chunk]);
    if (kept.length > room) onFull?.();
    if (kept.length > 2 * room) kept = Buffer.concat([kept.subarray(0, room), kept.subarray(-room)]);
  });
  return () => kept.toString();
}

/** Waits up to DRAIN_MS, then one more event loop turn: after a stall, the timer fires before the pipes are read. */
function waitBriefly(event: Promise<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => setImmediate(resolve), DRAIN_MS);
    event.then(() => {
      clearTimeout(timer);
      resolve();
    });
  });
}
