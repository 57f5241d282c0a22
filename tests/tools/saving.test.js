import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { WITH_TYPESCRIPT } from '../../scripts/bundle.ts';
import { diskOf, filesIn, useFolders } from '../support/commands.js';

const newFolder = useFolders();
describe('a test and its answer', () => {
  const OLD = { '1.in': 'old', '1.ans': 'old' };
  /** Replaces both, with a large answer, in a process that `prelude` may sabotage. */
  function replace(prelude, under = []) {
    const cwd = newFolder(OLD);
    const script = `${prelude}
      const { writeInto } = await import(${JSON.stringify(new URL('../../lib/tools/disk/folder-writer.ts', import.meta.url))});
      await writeInto('.', new Map([['1.in', 'new'], ['1.ans', 'new'.repeat(999)]]), () => {});`;
    const [command, ...args] = [...under, process.execPath, ...WITH_TYPESCRIPT, '--input-type=module', '-e', script];
    const { stderr } = spawnSync(command, args, { cwd, encoding: 'utf8' });
    return { stderr, files: Object.fromEntries(Object.entries(filesIn(cwd)).filter(([name]) => name in OLD)) };
  }

  test('both stay if the disk has room for only one', () => {
    expect(replace('', diskOf(1))).toEqual({ stderr: expect.stringContaining('EFBIG'), files: OLD });
  });

  test('are never an old and a new one, even if the command is killed between the two', () => {
    const prelude = `import fs from 'node:fs'; import { syncBuiltinESMExports } from 'node:module';
      const { renameSync } = fs;
      fs.renameSync = (...paths) => { renameSync(...paths); process.kill(process.pid, 'SIGKILL'); };
      syncBuiltinESMExports();`;
    expect(replace(prelude).files).toEqual({ '1.in': 'new' });
  });
});
