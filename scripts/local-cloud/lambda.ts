import { type ChildProcess, fork } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { Slots } from '../../lib/base/slots.ts';
import { functionArn, REGION } from './arns.ts';
import type { Completion, Invocation } from './runtime.ts';
import type { FunctionSpec } from './wiring.ts';

/** How many processes a function may have, unless its queues call for more. Further invocations wait their turn. */
const ENVIRONMENTS = 4;
const MOST_ENVIRONMENTS = 8;

/** A function's bundle, run as Lambda runs it: in processes that are reused, and killed on a time-out. */
export class LocalFunction {
  readonly spec: FunctionSpec;
  /** The most memory that one of its processes has used, in bytes. */
  peakMemory = 0;
  processorSeconds = 0;
  readonly environment: Record<string, string>;
  readonly #log: (line: string) => void;
  readonly #all = new Set<ChildProcess>();
  readonly #idle = new Set<ChildProcess>();
  readonly #slots: Slots;
  #stopped = false;

  constructor(spec: FunctionSpec, environment: Record<string, string>, log: (line: string) => void) {
    this.spec = spec;
    this.#log = log;
    const pollers = spec.queues.reduce((sum, { concurrency }) => sum + concurrency, 0);
    this.#slots = new Slots(Math.max(ENVIRONMENTS, Math.min(pollers, MOST_ENVIRONMENTS)));
    this.environment = {
      ...spec.environment,
      AWS_LAMBDA_FUNCTION_NAME: spec.name,
      AWS_LAMBDA_FUNCTION_MEMORY_SIZE: String(spec.memorySize),
      AWS_REGION: REGION,
      AWS_ACCESS_KEY_ID: spec.name,
      AWS_SECRET_ACCESS_KEY: 'local',
      AWS_EC2_METADATA_DISABLED: 'true',
      AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true',
      ...environment,
    };
  }

  invoke(event: unknown): Promise<Completion> {
    return this.#slots.during(async () => {
      if (this.#stopped) return failure('Runtime.ExitError', 'The local cloud is stopping');
      const completion = await this.#run([...this.#idle].at(-1) ?? this.#spawn(), event);
      this.peakMemory = Math.max(this.peakMemory, completion.peakMemory ?? 0);
      this.processorSeconds += completion.processorSeconds ?? 0;
      return completion;
    });
  }

  /** Kills its processes, as a crash would. */
  kill(): void {
    for (const child of this.#all) child.kill('SIGKILL');
    this.#idle.clear();
  }

  /** Has the next invocation start cold, with its memory and time counted afresh. */
  reset(): void {
    this.kill();
    this.peakMemory = 0;
    this.processorSeconds = 0;
  }

  stop(): void {
    this.#stopped = true;
    this.kill();
  }

  #spawn(): ChildProcess {
    const child = fork(
      new URL('../../dist/local-runtime.js', import.meta.url),
      [this.spec.file, this.spec.handler, functionArn(this.spec.name)],
      {
        env: { ...this.environment, NODE_COMPILE_CACHE: process.env.NODE_COMPILE_CACHE },
        execArgv: heapFlags(this.spec.memorySize),
        stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
      },
    );
    for (const input of [child.stdout, child.stderr]) {
      createInterface({ input: input as Readable }).on('line', this.#log);
    }
    this.#all.add(child);
    child.on('error', () => child.kill('SIGKILL'));
    child.on('exit', () => {
      this.#all.delete(child);
      this.#idle.delete(child);
    });
    return child;
  }

  #run(child: ChildProcess, event: unknown): Promise<Completion> {
    const { timeoutMs } = this.spec;
    const requestId = randomUUID();
    this.#idle.delete(child);
    return new Promise((resolve) => {
      const finish = (completion: Completion): void => {
        clearTimeout(timer);
        child.off('exit', exited).off('message', answered);
        resolve(completion);
      };
      const fail = (type: string, message: string): void => {
        if (!this.#stopped) this.#log(`${new Date().toISOString()} ${requestId} ERROR ${type}: ${message}`);
        finish(failure(type, message));
      };
      const exited = (): void => fail('Runtime.ExitError', 'The process exited before it answered');
      const answered = (completion: Completion): void => {
        if (!child.killed) this.#idle.add(child);
        finish(completion);
      };
      const timer = setTimeout(() => {
        child.kill('SIGKILL');
        fail('Sandbox.Timedout', `Task timed out after ${timeoutMs / 1000} seconds`);
      }, timeoutMs);
      child.on('exit', exited).on('message', answered);
      child.send({ event, requestId, deadline: Date.now() + timeoutMs } satisfies Invocation);
    });
  }
}

/** As Lambda does, it fits Node's heap to the function's memory. */
function heapFlags(megabytes: number): string[] {
  return [
    `--max-old-space-size=${Math.round(0.9 * megabytes)}`,
    `--max-semi-space-size=${Math.round(0.05 * megabytes)}`,
  ];
}

function failure(errorType: string, errorMessage: string): Completion {
  return { error: { errorType, errorMessage } };
}
