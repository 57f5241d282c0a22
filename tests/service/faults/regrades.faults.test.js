import { beforeAll, expect, test } from 'vitest';
import { useFolders } from '../../support/commands.js';
import { mutant } from '../../support/mutants.js';
import { NO_CONDITIONS, playDrills } from './harness.js';
import { copies, prepareRegrades, regrades } from './regrade-drill.js';

const newFolder = useFolders();

beforeAll(prepareRegrades);

const NO_JOURNAL = [
  ['await files.record(name, changes);', 'unwritten.push(...changes);'],
  ['run.dryRun ? unwritten : await files.journal(name)', 'unwritten'],
];

test.each([
  ['its journal, a change drops out of the report', NO_JOURNAL, /is reported/],
  ['conditional writes, an older answer lands on a newer one', [NO_CONDITIONS], /older answers/],
])('without %s', { timeout: 900_000 }, async (_, edits, complaint) => {
  const bundles = await mutant('worker', newFolder(), edits);
  const { failure } = await playDrills(regrades, { copies, bundles, count: 3000 });
  expect(failure?.error.message).toMatch(complaint);
});
