import { counted } from '../../../base/counts.ts';
import { shellWord } from '../../../base/quoting.ts';
import { isArchive } from '../../../batch/grading/names/kinds.ts';
import { byKey } from '../../../batch/grading/names/letter-case.ts';
import { archivesAbove } from '../../../service/pipeline/keys.ts';
import type { Bucket } from '../../../service/storage/bucket.ts';
import { type Stack, whyNotOneStack } from '../../client/connect.ts';
import { planRemoval, type Removal, type Removed, remove } from '../../client/remove.ts';
import type { Target } from '../../client/settings.ts';
import { inputsAt, isWholeBucket, wholeNameFrom, withStoredExtension } from '../../client/typed-path.ts';
import { printChanged, printList } from '../output/changes.ts';
import { EXIT_ATTENTION, EXIT_OK, onInterrupt, print, printError } from '../output/exit.ts';
import { stopProgress, withProgress } from '../output/progress.ts';
import { openStack } from './open.ts';
import { TERMINAL } from './terminal.ts';

interface RemoveOptions extends Target {
  orphans?: boolean;
  yes?: boolean;
  dryRun?: boolean;
  json?: boolean;
}

export async function removeCommand(typed = '', options: RemoveOptions): Promise<number> {
  const { orphans = false, yes, dryRun = false, json } = options;
  if (isWholeBucket(typed) && !orphans) {
    throw new Error('Name one folder, archive or file. "remove" never empties the whole bucket.');
  }
  const stack = await openStack(options, 'buckets');
  const mismatch = whyNotOneStack(stack);
  if (mismatch) throw new Error(`${mismatch}, so nothing was removed.`);

  const plan = await withProgress({ label: 'Reading', logged: true }, () => planFor(stack, typed, orphans));
  const verb = yes && !dryRun ? 'Removing' : 'Would remove';
  printChanged(verb, plan.inputs, ` from ${stack.input.name}`);
  printChanged(verb, plan.outputs, ` from ${stack.output.name}`);

  let removed: Removed = { outputs: plan.outputs, toRegrade: [] };
  const count = plan.inputs.length + plan.outputs.length;
  if (count > 0 && !dryRun) {
    if (!yes && !(await isConfirmed(count))) {
      printError('Nothing was removed.');
      return EXIT_ATTENTION;
    }
    removed = await carryOut(stack, plan, orphans);
  }

  const { inputs } = plan;
  const { toRegrade } = removed;
  const outputs = removed.outputs.toSorted(byKey);
  const total = counted(inputs.length + outputs.length, 'file');
  const outcome = dryRun ? 'This was a dry run: nothing was changed.' : `Removed ${total}.`;
  const fields = { format: 1, dryRun, inputs, outputs, ...(toRegrade.length > 0 && { toRegrade }) };
  await print(`${json ? JSON.stringify(fields) : outcome}\n`);
  printToRegrade(toRegrade);
  return toRegrade.length > 0 ? EXIT_ATTENTION : EXIT_OK;
}

async function planFor(stack: Stack, typed: string, onlyOrphans: boolean): Promise<Removal> {
  const name = await wholeNameFrom(stack, typed);
  const found = name ? await inputsAt(stack.input, name) : [];
  const plan = await planRemoval(stack, name, onlyOrphans ? [] : found);
  if (name && found.length + plan.outputs.length === 0) throw new Error(await whyNoMatch(stack.input, name));
  return plan;
}

async function isConfirmed(count: number): Promise<boolean> {
  if (!process.stdin.isTTY) throw new Error('Nothing was removed. With no terminal to ask at, give --yes.');
  const reply = await TERMINAL.ask(`Remove ${counted(count, 'file')}? [y/N] `);
  return /^y(es)?$/i.test(reply ?? '');
}

async function carryOut(stack: Stack, plan: Removal, onlyPlanned: boolean): Promise<Removed> {
  const planned = new Set(plan.outputs);
  const unplanned: string[] = [];
  const onRemoved = (key: string): void => {
    if (!planned.has(key)) unplanned.push(key);
  };
  const nameUnplanned = (): void =>
    printChanged('Also removed', unplanned.sort(byKey), ` from ${stack.output.name}, which the plan did not have`);
  const forget = onInterrupt(() => {
    stopProgress();
    nameUnplanned();
    printError('Interrupted. Run the same command again to finish the job.');
  });
  try {
    return await withProgress({ label: 'Removing', logged: true }, () =>
      remove(stack, plan, { onlyPlanned, onRemoved }),
    );
  } finally {
    forget();
    nameUnplanned();
  }
}

function printToRegrade(inputs: string[]): void {
  if (inputs.length === 0) return;
  printList(`An answer or a result is now missing for ${counted(inputs.length, 'file')} that the bucket has:`, inputs);
  const command = inputs.length === 1 ? `regrade ${shellWord(inputs[0])}` : 'regrade';
  printError(`To mend that, run: late-for-work ${command}`);
}

async function whyNoMatch(input: Bucket, name: string): Promise<string> {
  const message = `${input.name} has no folder, archive or file named "${name}".`;
  if (isArchive(name)) return `${message} For a folder of that name, add a slash.`;
  const [archive] = archivesAbove(name);
  if (archive) return `${message} An archive is removed whole, as "${archive}".`;
  const file = await withStoredExtension(input, name);
  return file ? `${message} Name a file with its extension, as in "${file}".` : message;
}
