import { counted } from '../../../base/counts.ts';
import type { OnReplaced } from '../../disk/folder-writer.ts';
import { printError, withOrderlyExit } from './exit.ts';

/** Prints the files or objects that a command changed, one per line, under a heading such as "Replaced 2 files:". */
export function printChanged(verb: string, names: string[], where = ''): void {
  printList(`${verb} ${counted(names.length, 'file')}${where}:`, names);
}

/** Prints nothing, not even the heading, if there are no names. */
export function printList(heading: string, names: string[]): void {
  if (names.length === 0) return;
  printError(heading);
  for (const name of names) printError(`    ${name}`);
}

/** Runs `write`, then prints the files that it replaced. Ctrl-C waits for the current file to be written. */
export function writeAndListReplaced(write: (onReplaced: OnReplaced) => Promise<void>): Promise<void> {
  return withOrderlyExit(() => write((paths) => printChanged('Replaced', paths)));
}
