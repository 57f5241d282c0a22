import { beforeAll, test } from 'vitest';
import { useFolders } from '../../support/commands.js';
import { mutant } from '../../support/mutants.js';
import { expectCaught, NO_CONDITIONS } from './harness.js';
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
  await expectCaught(regrades, { copies, bundles }, complaint);
});
