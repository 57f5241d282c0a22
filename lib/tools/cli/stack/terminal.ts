import { createInterface } from 'node:readline';
import { visible } from '../../../base/quoting.ts';
import type { User } from '../../client/user.ts';
import { printAboveBar } from '../output/progress.ts';

/** Prompts the user on standard error and standard input, since standard output may be JSON. */
export const TERMINAL: User = {
  tell: printAboveBar,

  ask(question: string): Promise<string | undefined> {
    const lines = createInterface({ input: process.stdin, output: process.stderr });
    return new Promise((resolve) => {
      lines.once('SIGINT', () => process.kill(process.pid, 'SIGINT'));
      lines.once('close', () => {
        if (!lines.terminal) process.stderr.write('\n');
        resolve(undefined);
      });
      lines.once('line', (line) => {
        resolve(line.trim());
        lines.close();
      });
      lines.setPrompt(visible(question));
      lines.prompt();
    });
  },
};
