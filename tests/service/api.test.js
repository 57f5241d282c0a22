import { gzipSync } from 'node:zlib';
import { Validator } from '@seriousme/openapi-schema-validator';
import { describe, expect, test } from 'vitest';
import { DEVIATIONS } from '../../lib/core/input/deviations.ts';
import { asForm } from '../support/forms.js';
import { expectDescribed, undescribedFields } from '../support/openapi.js';
import { useStack } from '../support/stack.js';
import { ELEVEN, FULL_SIZE_ANSWERS, textOfKind } from '../support/texts.js';
import { until } from '../support/until.js';

const MiB = 1 << 20;
const stack = useStack();
const SOLUTION = { answer: 11, start: 1, moving: 10, waiting: 1, n: 5, t: 10, warnings: [] };
const AS_JSON = {
  t: 10,
  lights: [
    [4, 2],
    [7, 3],
    [3, 6],
    [5, 2],
    [8, 0],
  ].map(([green, offset]) => ({ green, offset })),
  gaps: [1, 2, 3, 4],
};

/** Makes a request, and holds its reply to the OpenAPI document that the service itself serves. */
async function call(path, init) {
  const response = await fetch(stack.cloud.apiUrl + path, init);
  const text = await response.text();
  const type = response.headers.get('content-type');
  const reply = {
    status: response.status,
    type,
    headers: response.headers,
    body: /json/.test(type) && text ? JSON.parse(text) : text,
  };
  expect(response.headers.get('access-control-allow-origin')).toBe('*');
  if (!['HEAD', 'OPTIONS'].includes(init?.method)) await expectDescribed(stack.cloud.apiUrl, path, reply);
  return reply;
}

const post = (body, headers, query = '') => call(`/solve${query}`, { method: 'POST', body, headers });

describe('POST /solve', () => {
  test.each(['text/plain', 'application/x-www-form-urlencoded', 'application/json', 'application/octet-stream'])(
    'takes text or JSON, gzipped or not, as %s',
    async (type) => {
      const bodies = [ELEVEN, JSON.stringify(AS_JSON), `\ufeff\n${JSON.stringify(AS_JSON, null, 2)}`];
      for (const body of [...bodies, ...bodies.map((text) => gzipSync(text))]) {
        expect((await post(body, { 'content-type': type })).body).toMatchObject(SOLUTION);
      }
    },
  );

  test('solves a gzipped full-size test, and caps its stops', async () => {
    const { body } = await post(gzipSync(textOfKind('random')), { 'content-encoding': 'gzip' }, '?explain=true');
    expect(body).toMatchObject({ answer: FULL_SIZE_ANSWERS.random, stopsTruncated: true });
    expect(body.stops).toHaveLength(10_000);
  });

  test('explains, warns and is strict on request', async () => {
    expect((await post(ELEVEN, {}, '?explain=true')).body).toMatchObject({
      ...SOLUTION,
      stops: [{ light: 4, arrive: 7, wait: 1 }],
    });
    const windows = Buffer.from(`\ufeff${ELEVEN}`, 'utf16le');
    expect((await post(windows, {}, '?strict=false')).body).toMatchObject({
      answer: 11,
      warnings: [{ code: 'utf-16' }],
    });
    expect(await post(windows, {}, '?strict=true')).toMatchObject({ status: 422, body: { code: 'utf-16' } });
  });

  test.each([
    ['text/plain', '11\n'],
    ['application/json;q=0.5, text/plain', '11\n'],
    ['application/json, text/plain, */*', SOLUTION],
    ['text/*', '11\n'],
    ['*/*', SOLUTION],
    ['text/plain;q=0.1, */*', SOLUTION],
    ['text/plain;q=0.5, application/*', SOLUTION],
    ['application/json;q=0, */*', '11\n'],
    ['text/*, text/plain;q=0', SOLUTION],
  ])('obeys Accept: %s', async (accept, expected) => {
    expect(await post(ELEVEN, { accept })).toMatchObject({ body: expected });
  });
});

const json = (changes) => JSON.stringify({ ...AS_JSON, ...changes });

test.each([
  ['a bad test', () => post('2 10\n1 0\n1 12\n'), 422, { code: 'out-of-range', line: 3, column: 3 }, /"12"/],
  ['no body', () => post(), 422, { code: 'empty' }, /empty/],
  [
    'a bad value in JSON',
    () => post(json({ t: 7 })),
    422,
    { code: 'out-of-range', line: null },
    /lights\[1\]\.green is 7/,
  ],
  ['a fraction in JSON', () => post(json({ gaps: [1, 2, 3, 0.5] })), 422, { code: 'not-an-integer' }, /gaps\[3\]/],
  ['too few gaps in JSON', () => post(json({ gaps: [1] })), 422, { code: 'too-few-numbers' }, /expected 4/],
  ['JSON of another shape', () => post(json({ lights: [null] })), 400, { code: 'bad-json' }, /lights\[0\]\.green/],
  ['broken JSON', () => post('{"t":'), 400, { code: 'bad-json' }, /does not parse/],
  ['broken gzip', () => post(gzipSync(ELEVEN).subarray(0, 30)), 400, { code: 'bad-gzip' }, /damaged/],
  ['gzip decoded as text', () => post(gzipSync(ELEVEN).toString()), 400, { code: 'bad-gzip' }, /octet-stream/],
  ['another encoding', () => post(ELEVEN, { 'content-encoding': 'br' }), 400, { code: 'bad-encoding' }, /gzip/],
  [
    'a form',
    () => post('--x\r\n', { 'content-type': 'multipart/form-data' }),
    400,
    { code: 'form-upload' },
    /--data-binary/,
  ],
  ['a bad flag', () => post(ELEVEN, {}, '?explain=maybe'), 400, { code: 'bad-parameter' }, /true or false/],
  ['an unknown path', () => call('/constructor'), 404, { code: 'not-found' }, /POST \/solve/],
  ['the wrong method', () => call('/solve'), 405, { code: 'method-not-allowed' }, /Use POST/],
  ['over 4 MiB sent', () => post(Buffer.alloc(4 * MiB + 1, '#')), 413, { code: 'too-large' }, /gzip.*bucket/],
  [
    'over 8 MiB inflated',
    () => post(gzipSync(Buffer.alloc(8 * MiB + 1, '#'))),
    413,
    { code: 'too-large' },
    /8 MiB.*bucket/,
  ],
])('%s gets a problem that says what to do', async (_, send, status, members, detail) => {
  expect(await send()).toMatchObject({
    status,
    type: 'application/problem+json',
    body: { status, title: expect.any(String), detail: expect.stringMatching(detail), ...members },
  });
});

test.each([
  ['test=5+10%0A4+2%0A7+3%0A', 'application/x-www-form-urlencoded'],
  ['t=7&lights=green&lights=offset&gaps=1', 'application/json'],
  ['t=7&lights%5B0%5D%5Bgreen%5D=2', 'application/x-www-form-urlencoded'],
  [encodeURIComponent(ELEVEN), 'text/plain'],
  [`${new URLSearchParams({ test: textOfKind('random', 1000) })}`, 'application/x-www-form-urlencoded'],
  [asForm(ELEVEN), 'application/octet-stream'],
  [gzipSync(asForm(ELEVEN)), 'application/octet-stream'],
])('form %# is refused as one, whatever its content type', async (body, type) => {
  expect(await post(body, { 'content-type': type })).toMatchObject({ status: 400, body: { code: 'form-upload' } });
});

test.each(['n=5&t=10', '"Sample 1"', '-- sample --'])('a test under the title %s is solved', async (title) => {
  const { body } = await post(`${title}\n${ELEVEN}`, { 'content-type': 'application/x-www-form-urlencoded' });
  expect(body).toMatchObject({ answer: 11, warnings: [{ code: 'title' }] });
});

test('a test in a JSON string is read as its text', async () => {
  const send = (text) => post(JSON.stringify(text), { 'content-type': 'application/json' });
  expect((await send(ELEVEN)).body).toMatchObject(SOLUTION);
  expect((await send(`# one\r\n${ELEVEN}`)).body.answer).toBe(11);
  expect((await send('2 10\n1 0\n1 12\n')).body).toMatchObject({ code: 'out-of-range', line: 3, column: 3 });
});

test('bodies exactly at the limits are solved', async () => {
  const padded = (size) => `${'#'.repeat(size - ELEVEN.length - 1)}\n${ELEVEN}`;
  for (const body of [padded(4 * MiB), gzipSync(padded(8 * MiB))]) expect((await post(body)).body.answer).toBe(11);
});

test('health, HEAD and preflight requests are answered, all without touching AWS', async () => {
  expect((await call('/health')).body.status).toBe('ok');
  expect(await call('/health', { method: 'HEAD' })).toMatchObject({ status: 200, body: '' });
  const { status, headers } = await call('/solve', { method: 'OPTIONS' });
  expect(status).toBe(204);
  expect(headers.get('access-control-allow-methods')).toBe('POST, OPTIONS');
  expect(stack.calls).toEqual([]);
});

test.each(['/solve/', '//solve'])('%s is taken for /solve', async (path) => {
  expect((await call(path, { method: 'POST', body: ELEVEN })).body.answer).toBe(11);
});

test('JSON with far more parts than a test has is refused unparsed, and brackets in a string are no parts', async () => {
  const withExtra = (extra) => post(gzipSync(`{"x":${extra},"t":7,"lights":[{"green":2,"offset":1}],"gaps":[]}`));
  const parts = '[],'.repeat(500_000);
  expect((await withExtra(`[${parts}`)).body).toMatchObject({
    code: 'bad-json',
    detail: expect.stringContaining('500,000'),
  });
  expect((await withExtra(`"\\"${parts}"`)).body.answer).toBe(0);
});

test.each([0, 2])('JSON that was encoded twice, with an indent of %i, is told so', async (indent) => {
  const body = JSON.stringify(JSON.stringify({ t: 7, lights: [], gaps: [] }, null, indent));
  const problem = (await call('/solve', { method: 'POST', body })).body;
  expect(problem).toMatchObject({ code: 'bad-json', detail: expect.stringContaining('encoded twice') });
});

test('each request is logged as one line of JSON, with its caller and its error, but not its test', async () => {
  await call('/solve', { method: 'POST', body: '2 7\nsecret\n', headers: { 'user-agent': 'logged "agent"' } });
  const { line } = await until(() => stack.logs.find((each) => each.line.includes('logged')));
  expect(JSON.parse(line)).toMatchObject({
    level: 'INFO',
    function_name: 'late-for-work-local-api',
    address: '127.0.0.1',
    userAgent: 'logged "agent"',
    status: 422,
    code: 'unexpected-text',
  });
  expect(line).not.toContain('secret');
});

describe('GET /openapi.json', () => {
  test('is valid OpenAPI 3.1, and describes every route', async () => {
    const { body } = await call('/openapi.json');
    const validator = new Validator();
    expect(await validator.validate(body)).toEqual({ valid: true });
    expect(validator.version).toBe('3.1');
    const routes = Object.entries(body.paths).map(([path, item]) => `${Object.keys(item)[0].toUpperCase()} ${path}`);
    expect((await call('/unknown')).body.detail).toContain(`The routes are ${routes.join(', ')}.`);
  });

  test('has every field that a reply has', async () => {
    const replies = [
      ['/solve', await post(ELEVEN.trim(), {}, '?explain=true')],
      ['/solve', await post(gzipSync(textOfKind('random')), {}, '?explain=true')],
      ['/solve', await post('2 10\n1 12\n')],
      ['/solve', await post('{')],
      ['/solve', await post(Buffer.alloc(4 * MiB + 1))],
      ['/solve', await call('/solve')],
      ['/unknown', await call('/unknown')],
      ['/health', await call('/health')],
    ];
    const fields = new Set();
    for (const [path, reply] of replies) {
      for (const field of await undescribedFields(stack.cloud.apiUrl, path, reply)) {
        fields.add(`${field.replace(/\/\d+/g, '[]')} in the ${reply.status} of ${path}`);
      }
    }
    expect([...fields], 'Add these fields to lib/service/http/openapi.ts').toEqual([]);
  });

  test('has just the codes that an invalid test can get, besides the warnings', async () => {
    const bodies = {
      empty: '',
      'too-few-numbers': '2 7\n1 0\n',
      'too-many-numbers': `${ELEVEN}1 2 3\n`,
      'out-of-range': '2 10\n1 12\n',
      'not-an-integer': '2 10\n1.5 0\n',
      'unexpected-text': '2 10\nten\n',
      binary: '%PDF-1.7\n\0',
      'lfs-pointer': 'version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12345\n',
      'too-large': '999999999 10\n',
    };
    for (const [code, body] of Object.entries(bodies))
      expect(await post(body)).toMatchObject({ status: 422, body: { code } });
    const { content } = (await call('/openapi.json')).body.components.responses[422];
    const codes = content['application/problem+json'].schema.properties.code.enum;
    expect(new Set(codes)).toEqual(new Set([...Object.keys(bodies), ...Object.keys(DEVIATIONS)]));
  });

  test('does not describe a field of the wrong type, or one that it lacks', async () => {
    const reply = (body) => [stack.cloud.apiUrl, '/solve', { status: 200, type: 'application/json', body }];
    await expect(expectDescribed(...reply({ ...SOLUTION, answer: '11' }))).rejects.toThrow('answer must be integer');
    expect(await undescribedFields(...reply({ ...SOLUTION, extra: 1 }))).toEqual(['/extra']);
  });
});

test('GET / is one small page that may load nothing else', async () => {
  const { body, headers } = await call('/');
  expect(body.length).toBeLessThan(64 * 1024);
  expect(headers.get('content-security-policy')).toMatch(/^default-src 'none'; script-src 'sha256-[^' ]+';/);
  expect(headers.get('content-security-policy')).not.toContain('unsafe');
});
