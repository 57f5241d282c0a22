import { counted } from '../../../base/counts.ts';
import { excerpt, visible } from '../../../base/quoting.ts';
import { LIST_LIMIT } from '../../../batch/grading/skipped.ts';
import { type Replayed, replay } from '../../client/replay.ts';
import type { Target } from '../../client/settings.ts';
import { EXIT_ATTENTION, EXIT_OK, print } from '../output/exit.ts';
import { withProgress } from '../output/progress.ts';
import { openStack } from './open.ts';

export async function replayCommand(options: Target & { json?: boolean }): Promise<number> {
  const stack = await openStack(options, 'outputs');
  let messages = 0;
  const replayed = await withProgress({ label: 'Replaying', logged: true }, ({ note }) =>
    replay(stack, () => note(counted(++messages, 'message'))),
  );
  const { foreign } = replayed;
  const json = JSON.stringify({ format: 1, ...replayed, foreign: foreign.slice(0, LIST_LIMIT) });
  await print(`${options.json ? json : linesFor(replayed).join('\n')}\n`);
  return replayed.left > 0 ? EXIT_ATTENTION : EXIT_OK;
}

function linesFor({ invocations, regrades, left, foreign }: Replayed): string[] {
  const sentences = [`Replayed ${counted(invocations, 'invocation')} and started ${counted(regrades, 'regrade')}.`];
  if (invocations + regrades > 0) sentences.push('Work that fails again will come back to the queue.');
  if (left > foreign.length) {
    sentences.push(
      `The queues still hold ${counted(left - foreign.length, 'message')}: mend the cause, and replay again.`,
    );
  }
  if (foreign.length === 0) return [sentences.join(' ')];
  return [
    sentences.join(' '),
    `Left ${counted(foreign.length, 'message')} that this stack did not send. The queue's alarm stays on until you delete what is in it:`,
    ...foreign.map(({ queue, id, body }) => `    ${visible(id)} in ${queue}: ${excerpt(body, 60)}`),
  ];
}
