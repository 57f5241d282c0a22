/** What the sandbox hides from a student's build and program. See assets/supervisor.py and SECURITY.md. */
import { realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { unlessThrown } from '../../../base/thrown.ts';
import { foldersAbove } from '../../../batch/grading/names/family.ts';
import type { Command } from './command.ts';

/** What any language may need, version managers included. */
const COMMON_VARIABLES = [
  'PATH',
  'HOME',
  'LANG',
  'LC_ALL',
  'LC_CTYPE',
  'TZ',
  'LD_LIBRARY_PATH',
  'ASDF_DIR',
  'ASDF_DATA_DIR',
];

/** The real paths of these files and folders, and of the user's keys, less any that lies inside another. */
export function hiddenPaths(paths: string[]): string[] {
  const { AWS_CONFIG_FILE, AWS_SHARED_CREDENTIALS_FILE, AWS_WEB_IDENTITY_TOKEN_FILE } = process.env;
  const keys = [
    join(homedir(), '.aws'),
    join(homedir(), '.ssh'),
    AWS_CONFIG_FILE,
    AWS_SHARED_CREDENTIALS_FILE,
    AWS_WEB_IDENTITY_TOKEN_FILE,
  ];
  const real = new Set([...paths, ...keys].flatMap((path) => (path && unlessThrown(() => realpathSync(path))) || []));
  return [...real].filter((path) => !foldersAbove(path).some((folder) => real.has(folder.slice(0, -1))));
}

export function confinedEnvironment({ env, variables = [] }: Command): Record<string, string | undefined> {
  const kept = [...COMMON_VARIABLES, ...variables].map((name) => [name, process.env[name]]);
  return { ...Object.fromEntries(kept), CCACHE_DISABLE: '1', ...env }; // ccache could not write its cache
}
