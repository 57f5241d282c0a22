import { type ChildProcess, spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { constants } from 'node:os';
import { createInterface } from 'node:readline';
import { assetPath } from '../../disk/assets.ts';
import {
  type Command,
  type Execution,
  KEPT_ERROR_BYTES,
  type Limits,
  MAX_OUTPUT_BYTES,
  SHELL_NAME,
  underShell,
} from './command.ts';
import { confinedEnvironment } from './sandbox.ts';

/** A run is charged for its processor time, so on a busy machine it may take many times its limit by the clock. */
const CLOCK_FACTOR = 10;
const CLOCK_SECONDS = 10;

/**
 * A process of assets/supervisor.py. It measures and limits each run by itself, so nothing that keeps our own thread
 * busy can change a verdict. It serves run after run, since starting it takes longer than a small test does.
 */
export class Supervisor {
  /** Whether the kernel has Landlock. */
  canConfine = false;
  readonly #child: ChildProcess;
  readonly #requests: Socket;
  readonly #output: Socket;
  readonly #lines: AsyncIterator<string>;

  private constructor(python: string, watchdog: Socket) {
    // It holds the watchdog's pipe open, so that the temporary folder is removed only once its programs have ended.
    const args = ['-I', '-S', '-X', 'utf8', assetPath('supervisor.py')];
    this.#child = spawn(python, args, { detached: true, stdio: ['pipe', 'pipe', 'ignore', watchdog] });
    this.#child.on('error', () => {}).unref();
    this.#requests = (this.#child.stdin as Socket).on('error', () => {}).unref();
    this.#output = this.#child.stdout as Socket;
    this.#lines = createInterface({ input: this.#output })[Symbol.asyncIterator]();
  }

  /** Undefined if that Python is missing or cannot do the job. */
  static async start(python: string, watchdog: Socket): Promise<Supervisor | undefined> {
    const supervisor = new Supervisor(python, watchdog);
    const greeting = await supervisor.#nextLine();
    supervisor.canConfine = greeting === 'ready to confine';
    return greeting?.startsWith('ready') ? supervisor : undefined;
  }

  /** With `hidden` paths, the command is confined. */
  async execute(command: Command, limits: Limits, input = '/dev/null', hidden?: string[]): Promise<Execution> {
    const request = {
      words: underShell(command, limits),
      cwd: command.cwd ?? process.cwd(),
      env: hidden ? confinedEnvironment(command) : { ...process.env, ...command.env },
      sandbox: hidden ? { hidden, mayWrite: command.mayWrite ?? [], mayRead: command.mayRead ?? [] } : null,
      input,
      seconds: limits.seconds,
      clockSeconds: CLOCK_FACTOR * limits.seconds + CLOCK_SECONDS,
      bytes: Number.isFinite(limits.bytes) ? limits.bytes : null,
      outputBytes: MAX_OUTPUT_BYTES,
      errorBytes: KEPT_ERROR_BYTES,
      shellName: SHELL_NAME,
    };
    this.#requests.write(`${JSON.stringify(request)}\n`);
    const line = await this.#nextLine();
    if (line === undefined) throw new Error('The process that was measuring the program was killed.');
    const reply = JSON.parse(line);
    return { ...reply, signal: reply.signal && signalName(reply.signal) };
  }

  /** The supervisor kills whatever it is running, and then exits. */
  stop(): void {
    this.#child.kill();
  }

  async #nextLine(): Promise<string | undefined> {
    this.#output.ref();
    const { value } = await this.#lines.next();
    this.#output.unref();
    return value;
  }
}

export function signalName(signal: number): string {
  return Object.entries(constants.signals).find(([, number]) => number === signal)?.[0] ?? `signal ${signal}`;
}
