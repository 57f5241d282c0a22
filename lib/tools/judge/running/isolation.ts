/** Keeps one run's files from another's. Runs go on side by side, and a program may write to a file of a fixed name. */
import { readdirSync } from 'node:fs';
import { join, relative } from 'node:path';
import { unlessThrown } from '../../../base/thrown.ts';
import type { Command, Execution } from './command.ts';
import type { Program } from './program.ts';

/**
 * Runs a program that we built in a fresh copy of its folder, and any other in the user's working directory. Each run
 * gets its own temporary folder, and its own copy of the test, which it could change through /dev/stdin.
 * @throws StartError
 */
export async function executeIsolated(
  { runner, command, limits, root }: Program,
  test: string | { path: string },
): Promise<Execution & { fileWritten?: string }> {
  const { folder } = runner;
  const own = folder.newPath();
  try {
    const apart = { ...withTemporaryFolder(command, folder.makeFolder(join(own, 'tmp'))), mayWrite: [own] };
    const input = join(own, 'test.in');
    if (typeof test === 'string') folder.write(test, input);
    else folder.copy(test.path, input);
    if (root === undefined) return await runner.execute(apart, limits, input);

    folder.copyTree(root, join(own, 'files'));
    const cwd = join(own, 'files', relative(root, command.cwd ?? root));
    const ours = filesIn(cwd);
    const execution = await runner.execute({ ...apart, cwd }, limits, input);
    return { ...execution, fileWritten: filesIn(cwd).find((name) => !ours.includes(name)) };
  } finally {
    folder.remove(own);
  }
}

export function withTemporaryFolder(command: Command, path: string): Command {
  const env: Record<string, string> = { ...command.env, TMPDIR: path, TMP: path, TEMP: path };
  // On Linux, Java reads none of those.
  if (env.JDK_JAVA_OPTIONS && !path.includes('"')) env.JDK_JAVA_OPTIONS += ` "-Djava.io.tmpdir=${path}"`;
  return { ...command, env };
}

function filesIn(folder: string): string[] {
  const entries = unlessThrown(() => readdirSync(folder, { withFileTypes: true })) ?? [];
  return entries.flatMap((entry) => (entry.isFile() ? entry.name : []));
}
