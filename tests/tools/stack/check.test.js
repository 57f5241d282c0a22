import { expect, test } from 'vitest';
import { deferred } from '../../support/deferred.js';
import { expectUnchanged, stack } from './checked-stack.js';

const isAnswer = (call) => call.method === 'PUT' && call.key.startsWith('answers/');

test('check passes a working stack, and leaves it as it was', async () => {
  const { code, stdout } = await stack.cli(['check', '--json']);
  expect(code).toBe(0);
  expect(JSON.parse(stdout).ok).toBe(true);
  expect(JSON.parse(stdout).steps).toHaveLength(6);
  await expectUnchanged();
});

test('check fails a stack that stores a wrong answer, and still cleans up', async () => {
  stack.intercept = (call) => (isAnswer(call) ? call.fetch(Buffer.from('12\n')).then(call.reply) : undefined);
  const { code, stdout } = await stack.cli(['check']);
  expect(code).toBe(1);
  expect(stdout).toMatch(/FAILED +an upload: .*"12/);
  await expectUnchanged();
});

test('an upload that writes after check has given up and cleaned up leaves nothing behind', async () => {
  const { promise: ended, resolve: end } = deferred();
  const { promise: writing, resolve: write } = deferred();
  stack.intercept = (call) => {
    // The check does not see its time run out before the function is about to write.
    if (call.signed.key === 'local' && call.key.startsWith('results/')) return writing.then(call.pass);
    if (!isAnswer(call)) return undefined;
    write();
    return ended.then(call.pass);
  };
  expect((await stack.cli(['check', '--timeout', '0.1'])).stdout).toContain('No result came in 0.1 s');
  end();
  await expectUnchanged();
});
