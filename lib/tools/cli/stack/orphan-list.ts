import { counted } from '../../../base/counts.ts';
import type { Orphan } from '../../client/orphans.ts';
import { printList } from '../output/changes.ts';
import { printError } from '../output/exit.ts';

/** Names the answers whose tests have been deleted, and says how to remove them. */
export function printOrphans(orphans: Orphan[], bucket: string): void {
  if (orphans.length === 0) return;
  const keys = orphans.map(({ key }) => key);
  printList(`${bucket} still has ${counted(orphans.length, 'answer')} whose test has been deleted:`, keys);
  printError('To remove them, run "remove --orphans".');
}
