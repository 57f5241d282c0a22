import { beforeAll, expect } from 'vitest';
import { useStack } from '../../support/stack.js';
import { ELEVEN } from '../../support/texts.js';

export const { stack, expectUnchanged } = useCheckedStack();

/** A stack that holds one test, and a check that its buckets are still as they were then. */
function useCheckedStack() {
  const stack = useStack();
  let before;
  async function everything() {
    await stack.cloud.idle();
    return [await stack.input.list(''), await stack.output.list('')];
  }
  beforeAll(async () => {
    await stack.upload({ 'r/1.in': ELEVEN });
    before = await everything();
  });
  return { stack, expectUnchanged: async () => expect(await everything()).toEqual(before) };
}
