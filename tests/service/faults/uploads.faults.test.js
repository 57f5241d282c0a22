import { test } from 'vitest';
import { useFolders } from '../../support/commands.js';
import { mutant } from '../../support/mutants.js';
import { expectCaught, NO_SECOND_LOOK } from './harness.js';
import { copies, uploads } from './upload-drill.js';

const newFolder = useFolders();

test('without the look that follows a write, a drill leaves a wrong output standing', {
  timeout: 900_000,
}, async () => {
  const bundles = await mutant('upload', newFolder(), [NO_SECOND_LOOK]);
  await expectCaught(uploads, { copies, bundles }, /^AssertionError/);
});

const RECORDING = 'if (!isOfCheck(subject.key)) await recordChanges(output, plan, cause);';
const LOOKING_AGAIN = 'const movedSinceWriting =';
const RECORD_AFTER_WRITING = [
  [RECORDING, ''],
  [LOOKING_AGAIN, `${RECORDING} ${LOOKING_AGAIN}`],
];

test('with its record written after the answer, a drill finds a change with no record', {
  timeout: 900_000,
}, async () => {
  const bundles = await mutant('upload', newFolder(), RECORD_AFTER_WRITING);
  await expectCaught(uploads, { copies, bundles }, /changes with no record/);
});
