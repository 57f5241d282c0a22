import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

/** A call takes only about 120,000 arguments, and the lists in these folders grow with a bucket. */
const FOLDERS = ['lib/service', 'lib/tools/client', 'lib/tools/cli/stack'];
const SPREAD_INTO_CALL = /\b(push|unshift|splice|concat|max|min|assign)\(([^()[\]{}]*,)?\s*\.\.\./;

test.each(FOLDERS)('no list in %s is spread into the arguments of push, Math.max and the like', (folder) => {
  const files = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.ts'));
  expect(files).not.toEqual([]);
  expect(files.filter((name) => SPREAD_INTO_CALL.test(readFileSync(`${folder}/${name}`, 'utf8')))).toEqual([]);
});
