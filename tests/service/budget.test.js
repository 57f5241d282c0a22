import { beforeEach, describe, expect, test } from 'vitest';
import { useStack } from '../support/stack.js';
import { ELEVEN, textOfKind } from '../support/texts.js';
import { until } from '../support/until.js';

const stack = useStack({ params: { apiRate: '7', apiBurst: '9' } });
const REQUESTS = 'AWS/ApiGateway Count ApiId=HttpApi';
const REPLIES = 'late-for-work ReplyBytes service=late-for-work-local';
const DAY_MS = 86_400_000;

const enforce = ({ cloud } = stack) => cloud.functions.budget.invoke({});
const solve = ({ cloud } = stack, body = ELEVEN) => fetch(`${cloud.apiUrl}/solve?explain`, { method: 'POST', body });

beforeEach(async () => {
  stack.intercept = undefined;
  stack.cloud.metrics.clear();
  delete stack.cloud.wiring.throttle.route;
  await enforce();
});

/** The calls to API Gateway that one check makes. */
async function gatewayCalls() {
  const before = stack.calls.length;
  expect((await enforce()).error).toBeUndefined();
  return stack.calls.slice(before).flatMap(({ action }) => /^apigateway:(.*)/.exec(action)?.[1] ?? []);
}

test.each([
  [REQUESTS, 1e6, 1 + 0.2 + 0.086 + 0.954],
  ['AWS/ApiGateway DataProcessed ApiId=HttpApi', 2 ** 19 * 1e6, 1],
  ['AWS/Lambda Duration FunctionName=late-for-work-local-api', 1e9, 13.33],
  [REPLIES, 2 ** 30, 0.09],
])('%s is priced: %d of it cost $%d', async (metric, amount, dollars) => {
  stack.cloud.metrics.put(metric, amount);
  expect((await enforce()).value.spent).toBeCloseTo(dollars, 2);
});

test('over the budget it closes the endpoint, closes it again after a deploy, and opens it the next day', async () => {
  const { metrics, wiring } = stack.cloud;
  metrics.put(REQUESTS, 400_000);
  await enforce();
  expect((await solve()).status).toBe(200);

  metrics.put(REQUESTS, 50_000);
  await enforce();
  expect((await solve()).status).toBe(429);
  await until(() => metrics.values('late-for-work EndpointClosed service=late-for-work-local').length > 0);

  Object.assign(wiring.throttle, { rate: 7, burst: 9 }); // as CloudFormation does when a setting changes
  await enforce();
  expect((await solve()).status).toBe(429);

  metrics.clear();
  metrics.put(REQUESTS, 450_000, Date.now() - DAY_MS);
  await enforce();
  expect(wiring.throttle).toEqual({ rate: 7, burst: 9 });
  expect((await solve()).status).toBe(200);
});

test('it writes the stage only when its throttle differs', async () => {
  const { metrics, wiring } = stack.cloud;
  expect(await gatewayCalls()).toEqual(['GET']);
  for (const change of [{ rate: 8 }, { burst: 8 }, { rate: undefined, burst: undefined }]) {
    Object.assign(wiring.throttle, change);
    expect(await gatewayCalls()).toEqual(['GET', 'PATCH']);
    expect(wiring.throttle).toEqual({ rate: 7, burst: 9 });
  }
  metrics.put(REQUESTS, 1e9);
  expect(await gatewayCalls()).toEqual(['GET', 'PATCH']);
  expect(await gatewayCalls()).toEqual(['GET']);
});

describe("a route's own throttle", () => {
  test("stays while it is stricter than the stage's, but does not keep the endpoint open past its budget", async () => {
    const { metrics, wiring } = stack.cloud;
    wiring.throttle.route = { rate: 1, burst: 9 };
    expect(await gatewayCalls()).toEqual(['GET']);
    metrics.put(REQUESTS, 1e9);
    await enforce();
    expect((await solve()).status).toBe(429);
    await until(() => stack.logs.some(({ line }) => /Removing a route.*"ThrottlingRateLimit":1\b/.test(line)));
    metrics.clear();
    await enforce();
    expect((await solve()).status).toBe(200);
  });

  test.each([
    { rate: 8, burst: 9 },
    { rate: 7, burst: 10 },
  ])("is removed if it is above the stage's: %o", async (route) => {
    stack.cloud.wiring.throttle.route = route;
    expect(await gatewayCalls()).toEqual(['GET', 'DELETE']);
    expect(stack.cloud.wiring.throttle).toEqual({ rate: 7, burst: 9 });
  });

  test('that cannot be removed fails the check, which does not then count the endpoint as closed', async () => {
    const { metrics, wiring } = stack.cloud;
    wiring.throttle.route = { rate: 5, burst: 5 };
    metrics.put(REQUESTS, 1e9);
    const refusal = { status: 403, headers: { 'x-amzn-errortype': 'AccessDenied' }, body: '{"message":"No DELETE"}' };
    stack.intercept = async (call) => (call.method === 'DELETE' ? call.reply(refusal) : call.pass());
    const before = stack.logs.length;
    expect((await enforce()).error.errorMessage).toBe('No DELETE');
    expect((await solve()).status).toBe(200);

    // A later check's line shows that all of this one's have arrived.
    metrics.clear();
    await enforce();
    const lines = () => stack.logs.slice(before).map(({ line }) => line);
    await until(() => /Removing a route[\s\S]*within its budget/.test(lines().join('\n')));
    expect(lines().filter((line) => line.includes('EndpointClosed'))).toEqual([]);
  });
});

test("a reply's bytes are counted", async () => {
  const reply = await (await solve(stack, textOfKind('all-red', 20_000))).text();
  expect(reply.length).toBeGreaterThan(400_000);
  await until(() => stack.cloud.metrics.values(REPLIES).some((bytes) => bytes >= reply.length));
});

describe.each([
  ['is refused', (call) => call.fail(403)],
  [
    'gives only a part',
    async (call) => {
      const body = String((await call.fetch()).body).replace('Complete', 'PartialData');
      call.reply({ status: 200, body });
    },
  ],
])('when the call for metrics %s', (_, fault) => {
  test.each([0, 1e9])('it fails, and leaves the endpoint as it is after %d requests', async (requests) => {
    stack.cloud.metrics.put(REQUESTS, requests);
    await enforce();
    const before = { ...stack.cloud.wiring.throttle };
    stack.intercept = async (call) => (call.sqs === 'GetMetricData' ? fault(call) : call.pass());
    expect((await enforce()).error).toBeDefined();
    expect(stack.cloud.wiring.throttle).toEqual(before);
  });
});

describe('with no budget', () => {
  const free = useStack({ params: { apiDailyBudget: 'none' } });

  test('it reads no metric, and opens an endpoint that an earlier budget closed', async () => {
    Object.assign(free.cloud.wiring.throttle, { rate: 0, burst: 0 });
    await enforce(free);
    expect(free.calls.map(({ action }) => action)).toEqual(['apigateway:GET', 'apigateway:PATCH']);
    expect((await solve(free)).status).toBe(200);
  });
});
