import { counted } from '../../../base/counts.ts';
import { isArchive } from '../../../batch/grading/names/kinds.ts';
import { byKey } from '../../../batch/grading/names/letter-case.ts';
import { archivesAbove } from '../../client/paths.ts';
import { inputsAt, outputsToRemove, remove } from '../../client/remove.ts';
import type { Target } from '../../client/settings.ts';
import { printChanged } from '../output/changes.ts';
import { EXIT_ATTENTION, EXIT_OK, onInterrupt, print, printError } from '../output/exit.ts';
import { stopProgress, withProgress } from '../output/progress.ts';
import { keyPrefix, openStack } from './open.ts';
import { TERMINAL } from './terminal.ts';

interface RemoveOptions extends Target {
  orphans?: boolean;
  yes?: boolean;
  dryRun?: boolean;
  json?: boolean;
}

/** Such as "", "/", "." and "./". */
const WHOLE_BUCKET = /^[./\\\s]*$/;

export async function removeCommand(given = '', options: RemoveOptions): Promise<number> {
  const { orphans, yes, dryRun = false, json } = options;
  const path = pathFor(given);
  if (!path && !orphans) throw new Error('Name one folder, archive or file. "remove" never empties the whole bucket.');
  const stack = await openStack(options, 'buckets');
  const found = path ? await inputsAt(stack.input, path) : [];
  const inputs = orphans ? [] : found;
  const planning = (): Promise<string[][]> => outputsToRemove(stack, path, inputs);
  let outputs = (await withProgress({ label: 'Reading', logged: true }, planning)).flat();
  if (path && found.length + outputs.length === 0) throw matchesNothing(path, stack.input.name);

  const total = (): string => counted(inputs.length + outputs.length, 'file');
  const hasWork = inputs.length + outputs.length > 0;
  const verb = yes && !dryRun ? 'Removing' : 'Would remove';
  printChanged(verb, inputs, ` from ${stack.input.name}`);
  printChanged(verb, outputs, ` from ${stack.output.name}`);
  if (hasWork && !dryRun) {
    if (!yes && !process.stdin.isTTY) throw new Error('Nothing was removed. With no terminal to ask at, give --yes.');
    if (!yes && !/^y(es)?$/i.test((await TERMINAL.ask(`Remove ${total()}? [y/N] `)) ?? '')) {
      printError('Nothing was removed.');
      return EXIT_ATTENTION;
    }
    const forget = onInterrupt(() => {
      stopProgress();
      printError('Interrupted. Run the same command again to finish the job.');
    });
    const removing = (): Promise<string[]> => remove(stack, path, inputs, outputs);
    outputs = await withProgress({ label: 'Removing', logged: true }, removing).finally(forget);
  }
  const outcome = dryRun ? 'This was a dry run: nothing was changed.' : `Removed ${total()}.`;
  await print(`${json ? JSON.stringify({ format: 1, dryRun, inputs, outputs: outputs.sort(byKey) }) : outcome}\n`);
  return EXIT_OK;
}

/** Unlike other commands, this one never drops a leading slash, or a second run could take "/a" for the folder "a". */
function pathFor(given: string): string {
  if (WHOLE_BUCKET.test(given)) return '';
  return given.startsWith('/') ? given : keyPrefix(given);
}

function matchesNothing(path: string, bucket: string): Error {
  const message = `${bucket} has no folder, archive or file named "${path}".`;
  if (isArchive(path)) return new Error(`${message} For a folder of that name, add a slash.`);
  const [archive] = archivesAbove(path);
  return new Error(archive ? `${message} An archive is removed whole, as "${archive}".` : message);
}
