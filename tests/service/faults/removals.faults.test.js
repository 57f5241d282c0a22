import { test } from 'vitest';
import { useFolders } from '../../support/commands.js';
import { mutant } from '../../support/mutants.js';
import { expectCaught } from './harness.js';
import { copies, removals } from './removal-drill.js';

const newFolder = useFolders();

const NO_TAKING_BACK = ['while (await tookBack()) await moved();', ''];
const NO_LAST_LOOK = ['toRegrade: await ownersInNeed(buckets, plan.name, outputs)', 'toRegrade: []'];

test('without taking back, a drill leaves an orphan', { timeout: 900_000 }, async () => {
  const bundles = await mutant('upload', newFolder(), [NO_TAKING_BACK]);
  await expectCaught(removals, { copies, bundles }, /: orphans/);
});

test("without remove's last look at the inputs, a drill leaves a test with no answer", {
  timeout: 900_000,
}, async () => {
  const bundles = await mutant('remove', newFolder(), [NO_LAST_LOOK], 'tests/service/faults/remover.js');
  await expectCaught(removals, { copies, bundles }, /expected (undefined|null) to/);
});
