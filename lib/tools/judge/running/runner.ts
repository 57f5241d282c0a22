import { type ChildProcess, spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { IS_WINDOWS } from '../../../base/platform.ts';
import { excerpt } from '../../../base/quoting.ts';
import { type Command, type Execution, type Limits, StartError, shellStartError } from './command.ts';
import { hiddenPaths } from './sandbox.ts';
import { Supervisor } from './supervisor.ts';
import { TemporaryFolder } from './temporary-folder.ts';
import { finishUnmeasured, killGroup, startUnmeasured } from './unmeasured.ts';

/**
 * Cleans up after this process. Each input line lists the running process groups, and the input closes when we exit,
 * even on SIGKILL.
 */
const WATCHDOG = `while read -r line; do ids=$line; done
for id in $ids; do kill -s KILL -- "-$id"; done
rm -rf -- "$1"`;
/** The system's Python comes first, since a version manager's shim is slow to start. */
const SUPERVISOR_PYTHONS = process.platform === 'linux' ? ['/usr/bin/python3', 'python3'] : [];

/** Runs commands under limits. Neither they nor its temporary folder outlast this process, however that ends. */
export class Runner {
  readonly folder = new TemporaryFolder();
  readonly #watchdog = IS_WINDOWS ? undefined : startWatchdog(this.folder.path);
  readonly #supervisors: Supervisor[] = [];
  readonly #idle: Supervisor[] = [];
  readonly #unmeasured = new Set<ChildProcess>();
  #python: Promise<string | undefined> | undefined;
  #stopped = false;
  #hidden: string[] | undefined;

  constructor() {
    process.on('exit', () => {
      this.stop();
      this.folder.remove();
    });
  }

  /** Sandboxes later commands, hiding these paths and other runs' files. Returns false if the system has no sandbox. */
  async confine(paths: string[]): Promise<boolean> {
    this.#python ??= this.#findPython();
    await this.#python;
    if (!this.#supervisors[0]?.canConfine) return false;
    this.#hidden = hiddenPaths([...paths, this.folder.path]);
    return true;
  }

  get isConfining(): boolean {
    return this.#hidden !== undefined;
  }

  /**
   * Runs a command to its end, or to the first limit that it exceeds. A file is on its standard input, as at a judge.
   * @throws StartError
   */
  async execute(command: Command, limits: Limits, inputPath?: string): Promise<Execution> {
    const [outcome] = await Promise.allSettled([this.#execute(command, limits, inputPath)]);
    // The process is exiting. Never resolve, so that a program that we killed gets no verdict.
    if (this.#stopped) return new Promise(() => {});
    if (outcome.status === 'rejected') throw outcome.reason;
    const complaint = shellStartError(outcome.value);
    if (complaint !== undefined) throw new StartError(`The command could not be started: ${excerpt(complaint, 200)}.`);
    return outcome.value;
  }

  stop(): void {
    this.#stopped = true;
    for (const supervisor of this.#supervisors) supervisor.stop();
    for (const child of this.#unmeasured) killGroup(child);
  }

  async #execute(command: Command, limits: Limits, inputPath?: string): Promise<Execution> {
    this.#python ??= this.#findPython();
    const python = await this.#python;
    if (this.#stopped) throw new Error('Judging has stopped.');
    if (python === undefined) return this.#executeUnmeasured(command, limits, inputPath);
    const supervisor = this.#idle.pop() ?? (await this.#startSupervisor(python));
    if (!supervisor) throw new Error(`${python} could not be started.`);
    const execution = await supervisor.execute(command, limits, inputPath, this.#hidden);
    this.#idle.push(supervisor);
    return execution;
  }

  async #findPython(): Promise<string | undefined> {
    for (const python of SUPERVISOR_PYTHONS) {
      const supervisor = await this.#startSupervisor(python);
      if (!supervisor) continue;
      this.#idle.push(supervisor);
      return python;
    }
    return undefined;
  }

  async #startSupervisor(python: string): Promise<Supervisor | undefined> {
    const supervisor = this.#watchdog && (await Supervisor.start(python, this.#watchdog));
    if (supervisor) this.#supervisors.push(supervisor);
    return supervisor;
  }

  async #executeUnmeasured(command: Command, limits: Limits, inputPath?: string): Promise<Execution> {
    const child = startUnmeasured(command, limits, inputPath);
    const tellWatchdog = (): void => {
      this.#watchdog?.write(`${[...this.#unmeasured].map(({ pid }) => pid).join(' ')}\n`);
    };
    this.#unmeasured.add(child);
    tellWatchdog();
    try {
      return await finishUnmeasured(child, limits);
    } finally {
      this.#unmeasured.delete(child);
      tellWatchdog();
    }
  }
}

function startWatchdog(folder: string): Socket {
  const child = spawn('/bin/sh', ['-c', WATCHDOG, 'watchdog', folder], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  child.unref();
  return (child.stdin as Socket).on('error', () => {}).unref();
}
