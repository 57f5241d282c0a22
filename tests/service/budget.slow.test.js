import { expect, test } from 'vitest';
import { useStack } from '../support/stack.js';

const stack = useStack({ params: { apiRate: '7', apiBurst: '9' } });
const REQUESTS = 'AWS/ApiGateway Count ApiId=HttpApi';

const enforce = ({ cloud } = stack) => cloud.functions.budget.invoke({});

test('check says that it could not try a closed endpoint, and goes on', async () => {
  stack.cloud.metrics.put(REQUESTS, 1e9);
  await enforce();
  const { code, stdout } = await stack.cli(['check']);
  expect(code).toBe(0);
  expect(stdout).toMatch(/^skipped the endpoint: It answers 429[\s\S]*ok +a dry regrade\nCould not try the endpoint/);
  expect((await stack.cliJson('check')).attention.map((each) => each.code)).toContain('endpoint-closed');
});
