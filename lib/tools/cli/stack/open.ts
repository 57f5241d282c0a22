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

/** Turns a typed prefix into a key prefix, dropping the leading "./" or ".\" that shell completion adds. */
export function keyPrefix(given = ''): string {
  const address = /^[a-z][a-z\d]*:\/\/[^/]*\/?/i.exec(given)?.[0];
  if (address) throw new Error(`A prefix is a path inside the stack's input bucket. Leave out "${address}".`);
  return given.replace(/^(\.?[/\\])+/, '');
}

/** Like `keyPrefix`, but keeps a leading slash if some key really starts with it. */
export async function storedPrefix(given: string | undefined, { input }: Stack): Promise<string> {
  const prefix = keyPrefix(given);
  if (!prefix || !given?.startsWith('/')) return prefix;
  const { objects } = await input.page(given, '', 1);
  return objects.length > 0 ? given : prefix;
}

export function matchesNoTest(prefix: string, { input }: Stack): Error {
  return new Error(`No test in ${input.name} has a key that starts with "${prefix}".`);
}
