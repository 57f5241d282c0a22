/** Each function that gives an answer proves it. broken-solver.slow.test.js tries more faults, at full size. */
import { beforeAll, expect, test } from 'vitest';
import { zip } from '../support/archives.js';
import { useFolders } from '../support/commands.js';
import { mutant, ROUNDING_POOL } from '../support/mutants.js';
import { s3Event, useStack } from '../support/stack.js';
import { textOfKind } from '../support/texts.js';

const stack = useStack({ events: false });
const newFolder = useFolders();
const TEST = textOfKind('random', 5000);

beforeAll(async () => {
  for (const id of ['api', 'upload', 'worker']) {
    stack.cloud.functions[id].spec.file = (await mutant(id, newFolder(), [ROUNDING_POOL]))[id];
    stack.cloud.functions[id].reset();
  }
  await stack.put('1.in', TEST);
  await stack.put('a.zip', zip({ '1.in': TEST }));
});

test.each(['1.in', 'a.zip'])('with a broken pool, the upload of %s fails and stores nothing', async (key) => {
  const { error } = await stack.cloud.functions.upload.invoke(s3Event(key));
  expect(error.errorMessage).toContain('The solver is broken');
  expect(await stack.outputKeys('answers/')).toEqual([]);
  expect(await stack.outputKeys('results/')).toEqual([]);
});

test('with a broken pool, a regrade reports its tests as failed', async () => {
  const { counts } = await stack.regrade({});
  expect(counts).toMatchObject({ tests: 2, failed: 2 });
  expect(await stack.outputKeys('answers/')).toEqual([]);
});

test('with a broken pool, the endpoint answers 500', async () => {
  const event = { rawPath: '/solve', requestContext: { http: { method: 'POST' } }, body: TEST };
  expect((await stack.cloud.functions.api.invoke(event)).value.statusCode).toBe(500);
});
