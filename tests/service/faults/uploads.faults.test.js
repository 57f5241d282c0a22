import { expect, test } from 'vitest';
import { useFolders } from '../../support/commands.js';
import { mutant } from '../../support/mutants.js';
import { NO_SECOND_LOOK, playDrills } from './harness.js';
import { copies, uploads } from './upload-drill.js';

const newFolder = useFolders();

test('without the look that follows a write, a drill leaves a wrong output standing', {
  timeout: 900_000,
}, async () => {
  const bundles = await mutant('upload', newFolder(), [NO_SECOND_LOOK]);
  const { failure } = await playDrills(uploads, { copies, bundles, count: 3000 });
  expect(failure?.error.name).toBe('AssertionError');
});
