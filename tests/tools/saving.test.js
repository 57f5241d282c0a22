import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { saveAnswers, versionAt } from '../../lib/tools/disk/save-answers.ts';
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

test('an answer that is edited while its name waits to be read is left', async () => {
  const folder = newFolder({ '1.ans': '9\n' });
  const path = join(folder, '1.ans');
  const answer = { test: '1.in', path, text: '4\n', seen: versionAt(path) };
  const told = [];
  const tell = async (lines) => {
    if (told.length === 0) writeFileSync(path, 'mine\n');
    told.push(...lines);
  };
  const { value } = await saveAnswers([answer], { folder, readers: [], linesFor: () => ['Updated'], tell }).next();
  expect(value[1]).toEqual({ kind: 'failed', why: expect.stringContaining('was changed while') });
  expect(told).toEqual(['Updated', expect.stringContaining('could not be replaced after all')]);
  expect(filesIn(folder)).toEqual({ '1.ans': 'mine\n' });
});
