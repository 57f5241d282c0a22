import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FULL_SIZE_KINDS } from '../../lib/core/suite/full-size-kinds.ts';
import { useFolders } from '../support/commands.js';
import { FULL_SIZE_ANSWERS, textOfKind } from '../support/texts.js';

const baseline = join(useFolders()(), 'baseline');

test("the tests have the C++ baseline's answer for every kind of full-size road", () => {
  execFileSync('g++', ['-O2', '-o', baseline, 'scripts/bench/baseline.cpp']);
  const answerOf = (kind) => Number(execFileSync(baseline, { input: textOfKind(kind) }));
  const answers = Object.keys(FULL_SIZE_KINDS).map((kind) => [kind, answerOf(kind)]);
  expect(FULL_SIZE_ANSWERS).toEqual(Object.fromEntries(answers));
});
