import { connect, type Stack } from '../../client/connect.ts';
import { describeTarget, LOCAL, settingsFor, type Target } from '../../client/settings.ts';
import { complain } from '../output/exit.ts';
import { TERMINAL } from './terminal.ts';

/** Connects, and says which stack and region were chosen, unless that is the local cloud's or no stack was needed. */
export async function openStack(target: Target, needs: 'buckets' | 'outputs'): Promise<Stack> {
  const stack = await connect(target, await settingsFor(target, TERMINAL), needs);
  const { settings, outputs } = stack;
  const isLocal = settings.stage === LOCAL.stage && settings.aws.region === LOCAL.region;
  if (!isLocal && Object.keys(outputs).length > 0) complain(`Using ${describeTarget(settings)}.`);
  return stack;
}

/** A prefix as a shell completes it, such as "./round-1/" or ".\round-1\". */
export function keyPrefix(given = ''): string {
  const address = /^[a-z][a-z\d]*:\/\/[^/]*\/?/i.exec(given)?.[0];
  if (address) throw new Error(`A prefix is a path inside the stack's input bucket. Leave out "${address}".`);
  return given.replace(/^(\.?[/\\])+/, '');
}

/** As `keyPrefix`, but it keeps a slash at the start if some key really begins so. */
export async function storedPrefix(given: string | undefined, { input }: Stack): Promise<string> {
  const prefix = keyPrefix(given);
  if (!prefix || !given?.startsWith('/')) return prefix;
  const { objects } = await input.page(given, '', 1);
  return objects.length > 0 ? given : prefix;
}

export function matchesNoTest(prefix: string, { input }: Stack): Error {
  return new Error(`No test in ${input.name} has a key that starts with "${prefix}".`);
}
