import { Upload } from '@aws-sdk/lib-storage';
import { parse } from 'csv-parse/sync';
import { afterAll, beforeAll, beforeEach, expect } from 'vitest';
import { Bucket } from '../../lib/service/storage/bucket.ts';
import { countMessages } from '../../lib/tools/client/drain.ts';
import { queueUrl } from '../../scripts/local-cloud/arns.ts';
import { startCloud } from '../../scripts/local-cloud/cloud.ts';
import { readWiring } from '../../scripts/local-cloud/wiring.ts';
import { cli, jsonOf } from './commands.js';
import { startProxy } from './proxy.js';
import { until } from './until.js';

export const s3Event = (...keys) => ({
  Records: keys.map((key) => ({ s3: { object: { key: encodeURIComponent(key).replaceAll('%20', '+') } } })),
});

export const readCsv = (text) => parse(text, { bom: true, columns: true });

/** A user's view of a stack's buckets and regrades. */
export function usersView(cloud, s3) {
  const input = new Bucket(s3, cloud.wiring.outputs.InputBucketName);
  const output = new Bucket(s3, cloud.wiring.outputs.OutputBucketName);
  const text = async (key) => (await output.read(key))?.text;
  const json = async (key) => JSON.parse((await text(key)) ?? 'null');
  return {
    input,
    output,
    text,
    json,
    put: (Key, Body) => new Upload({ client: s3, params: { Bucket: input.name, Key, Body } }).done(),
    answer: (name) => text(`answers/${name}`),
    result: (key) => json(`results/${key}.json`),
    outputKeys: async (prefix) => (await output.list(prefix)).map(({ key }) => key),
    async regrade(payload) {
      const { value, error } = await cloud.functions.regrade.invoke(payload);
      expect(error).toBeUndefined();
      await until(() => text(value.report));
      await cloud.idle();
      return { ...(await json(value.report)), csv: readCsv(await text(value.report.replace(/json$/, 'csv'))) };
    },
  };
}

/**
 * The local cloud for one test file. Functions reach AWS through a proxy that a test may take over with
 * `stack.intercept`. The file fails if any function made a call that its role does not allow.
 */
export function useStack({ params, rewire, events = true } = {}) {
  const stack = { calls: [], logs: [] };
  beforeAll(async () => {
    const wiring = readWiring(params);
    if (!events) for (const bucket of wiring.buckets) bucket.notifications = [];
    wiring.functions.api.timeoutMs = 900_000; // its 20 s are of Lambda's processor, which is not shared
    wiring.functions.budget.schedules = []; // so that a long test sees only its own calls
    rewire?.(wiring);
    const cloud = await startCloud({
      wiring,
      audit: (caller, call, allowed) => stack.calls.push({ caller, ...call, allowed }),
      log: (source, line) => stack.logs.push({ source, line }),
      async environment(awsUrl) {
        stack.proxy = await startProxy(awsUrl, (call) => stack.intercept?.(call) ?? call.pass());
        return { AWS_ENDPOINT_URL: stack.proxy.url };
      },
    });
    Object.assign(stack, usersView(cloud, cloud.s3), {
      cloud,
      /** Runs a command of ours against it, through the proxy. */
      cli: (args, options) => cli([...args, '--local', '--endpoint-url', stack.proxy.url], options),
      cliJson: async (...args) => jsonOf(await stack.cli([...args, '--json'])),
      queueLength: (name) => countMessages(cloud.sqs, queueUrl(`${wiring.stack}-${name}`)),
      /** Uploads files in order, and waits for all that follows. */
      async upload(files) {
        for (const [key, body] of Object.entries(files)) await stack.put(key, body);
        await cloud.idle();
      },
    });
  });
  beforeEach(() => {
    stack.intercept = undefined;
  });
  afterAll(async () => {
    await stack.cloud.stop();
    stack.proxy.close();
    expect(stack.calls.filter(({ allowed }) => !allowed)).toEqual([]);
  });
  return stack;
}
