import { visible } from '../../../base/quoting.ts';
import { attentionNeeded } from '../../client/attention.ts';
import { Check, type Step } from '../../client/check.ts';
import type { Stack } from '../../client/connect.ts';
import type { Target } from '../../client/settings.ts';
import { EXIT_ATTENTION, EXIT_OK, onInterrupt, print } from '../output/exit.ts';
import { withProgress } from '../output/progress.ts';
import { wrapped } from '../output/wrap.ts';
import { openStack } from './open.ts';

interface CheckOptions {
  json?: boolean;
  timeout: number;
}

export async function checkCommand(options: Target & CheckOptions): Promise<number> {
  return runCheck(await openStack(options, 'outputs'), options);
}

export async function runCheck(stack: Stack, { json, timeout }: CheckOptions): Promise<number> {
  const check = new Check(stack, timeout);
  const steps: Step[] = [];
  const forget = onInterrupt(() => check.cleanUp());
  try {
    for await (const step of check.steps((name, run) =>
      withProgress({ label: `Checking ${name}`, logged: true }, run),
    )) {
      steps.push(step);
      if (!json) await print(`${visible(stepLine(step))}\n`);
    }
  } catch (error) {
    await check.cleanUp().catch(() => {}); // report the original error
    throw error;
  } finally {
    forget();
  }
  await check.cleanUp();
  const ok = steps.every((step) => step.ok);
  const attention = await attentionNeeded(stack, steps);
  const lines = [conclusion(steps), ...attention.flatMap(({ message }) => wrapped(visible(`Attention: ${message}`)))];
  await print(`${json ? JSON.stringify({ format: 1, ok, steps, attention }) : lines.join('\n')}\n`);
  return ok ? EXIT_OK : EXIT_ATTENTION;
}

function stepLine({ name, ok, skipped, message }: Step): string {
  if (skipped) return `skipped ${name}: ${message}`;
  return ok ? `ok      ${name}` : `FAILED  ${name}: ${message}`;
}

function conclusion(steps: Step[]): string {
  if (steps.some(({ ok }) => !ok)) return 'The stack needs attention.';
  const untried = steps.find(({ skipped }) => skipped);
  return untried ? `Could not try ${untried.name}. The rest of the stack works.` : 'The stack works.';
}
