import { connect, type Stack } from '../../client/connect.ts';
import { describeTarget, LOCAL, settingsFor, type Target } from '../../client/settings.ts';
import { printError } from '../output/exit.ts';
import { TERMINAL } from './terminal.ts';

/** Connects, and prints the chosen stack and region, except for the local cloud or when no stack was looked up. */
export async function openStack(target: Target, needs: 'buckets' | 'outputs'): Promise<Stack> {
  const stack = await connect(target, await settingsFor(target, TERMINAL), needs);
  const { settings, outputs } = stack;
  const isLocal = settings.stage === LOCAL.stage && settings.aws.region === LOCAL.region;
  if (!isLocal && Object.keys(outputs).length > 0) printError(`Using ${describeTarget(settings)}.`);
  return stack;
}

export function matchesNoTest(prefix: string, { input }: Stack): Error {
  return new Error(`No test in ${input.name} has a key that starts with "${prefix}".`);
}
