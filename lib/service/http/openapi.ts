import { grouped } from '../../base/counts.ts';
import { VERSION } from '../../base/version.ts';
import { DEVIATIONS } from '../../core/input/deviations.ts';
import { READER_CODES } from '../../core/input/errors.ts';
import { MAX_LIGHTS, MAX_SECONDS, MiB } from '../../core/input/limits.ts';
import { SAMPLES } from '../../core/suite/samples.ts';
import { TITLES } from './exchange.ts';
import { MAX_INFLATED_BYTES, MAX_SENT_BYTES, MAX_STOPS } from './limits.ts';

type Members = Record<string, object>;

const TEXT = { type: 'string' };

const integer = (description: string, minimum: number, maximum?: number): object => ({
  type: 'integer',
  description,
  minimum,
  maximum,
});
const array = (items: object, more?: object): object => ({ type: 'array', items, ...more });
const schema = (name: string): object => ({ $ref: `#/components/schemas/${name}` });
const record = (required: Members, optional?: Members): object => ({
  type: 'object',
  required: Object.keys(required),
  properties: { ...required, ...optional },
});
const reply = (description: string, types: Members): object => ({
  description,
  content: Object.fromEntries(Object.entries(types).map(([type, shape]) => [type, { schema: shape }])),
});

/** The body of an error that comes from API Gateway rather than the function. */
const FROM_GATEWAY = { 'application/json': record({ message: TEXT }) };

function problem(status: keyof typeof TITLES, codes: string[], more?: Members): Members {
  const members = { type: TEXT, title: { const: TITLES[status] }, status: { const: status }, detail: TEXT };
  return { 'application/problem+json': record({ ...members, code: { type: 'string', enum: codes }, ...more }) };
}

const PLACE = { type: ['integer', 'null'], minimum: 1, description: 'From 1; null for a JSON test.' };
const LIMITS_IN_WORDS = `${MAX_SENT_BYTES / MiB} MiB as sent or ${MAX_INFLATED_BYTES / MiB} MiB inflated`;

const ERRORS = {
  400: reply(
    'The request is malformed.',
    problem(400, ['bad-json', 'bad-gzip', 'bad-encoding', 'bad-parameter', 'form-upload']),
  ),
  404: reply('There is no such path.', problem(404, ['not-found'])),
  405: reply('The path takes another method, which the Allow header names.', problem(405, ['method-not-allowed'])),
  413: reply(`The body is over ${LIMITS_IN_WORDS}. Gzip it, or use the input bucket.`, {
    ...problem(413, ['too-large']),
    ...FROM_GATEWAY,
  }),
  422: reply(
    "The test is invalid. With strict, the code may be a warning's.",
    problem(422, [...READER_CODES, ...Object.keys(DEVIATIONS)], { line: PLACE, column: PLACE }),
  ),
  429: reply('The endpoint is throttled. Wait, and try again.', FROM_GATEWAY),
  500: reply('A fault of the service. Try again.', { ...problem(500, ['internal']), ...FROM_GATEWAY }),
  503: reply('The function is at its concurrency limit. Wait, and try again.', FROM_GATEWAY),
};

function operation(operationId: string, summary: string, types: Members, errors: number[] = []): object {
  const statuses = [...errors, 404, 405, 429, 500, 503];
  const failures = statuses.map((status) => [status, { $ref: `#/components/responses/${status}` }]);
  return { operationId, summary, responses: { 200: reply('OK', types), ...Object.fromEntries(failures) } };
}

function flagParameter(name: string, description: string): object {
  return { name, in: 'query', description, schema: { type: 'boolean', default: false } };
}

const SCHEMAS = {
  Test: record({
    t: integer('The cycle, in seconds.', 2, MAX_SECONDS),
    lights: array(
      record({
        green: integer('Its seconds of green; less than t.', 1),
        offset: integer('How far into its cycle it is at time 0; less than t.', 0),
      }),
      { minItems: 1 },
    ),
    gaps: array(integer('The drive to the next light.', 0, MAX_SECONDS), { description: 'One fewer than lights.' }),
  }),
  Solution: record(
    {
      answer: { ...integer('The shortest trip in seconds: moving + waiting.', 0), format: 'int64' },
      start: integer('The earliest start in [0, t) that achieves it.', 0),
      moving: { ...integer('Seconds spent driving.', 0), format: 'int64' },
      waiting: { ...integer('Seconds spent at red lights.', 0), format: 'int64' },
      n: integer('The number of lights.', 1, MAX_LIGHTS),
      t: integer('The cycle, in seconds.', 2, MAX_SECONDS),
      warnings: array(schema('Warning')),
    },
    {
      stops: array(schema('Stop'), { maxItems: MAX_STOPS, description: "With explain, the best trip's waits." }),
      stopsTruncated: { const: true, description: `Present when there were over ${grouped(MAX_STOPS)} stops.` },
    },
  ),
  Stop: record({
    light: integer('Counting from 1.', 1),
    arrive: { ...integer('Seconds since time 0.', 0), format: 'int64' },
    wait: integer('In seconds.', 1),
  }),
  Warning: record({
    code: { type: 'string', enum: Object.keys(DEVIATIONS) },
    message: TEXT,
    line: integer('The first line that differs from the contest format in this way.', 1),
  }),
};

const SOLVED = { 'application/json': schema('Solution'), 'text/plain': { ...TEXT, pattern: '^\\d+\\n$' } };

export const OPENAPI = {
  openapi: '3.1.0',
  info: {
    title: 'late-for-work',
    version: VERSION,
    description: 'The shortest drive through traffic lights. Every path also takes OPTIONS, and every GET also HEAD.',
    license: { name: 'MIT', identifier: 'MIT' },
  },
  servers: [{ url: '/' }],
  security: [],
  paths: {
    '/solve': {
      post: {
        ...operation('solve', 'Solve one test. Accept: text/plain gives the bare answer.', SOLVED, [400, 413, 422]),
        parameters: [
          flagParameter('explain', "List the best trip's stops."),
          flagParameter('strict', 'Make the first warning an error.'),
        ],
        requestBody: {
          required: true,
          description: `Text or JSON, gzipped or not, up to ${LIMITS_IN_WORDS}. The bytes decide, not the content type.`,
          content: {
            'text/plain': { schema: TEXT, example: SAMPLES['sample-1'] },
            'application/json': { schema: schema('Test') },
            'application/octet-stream': {},
          },
        },
      },
    },
    '/': { get: operation('page', 'The web page.', { 'text/html': TEXT }) },
    '/openapi.json': { get: operation('openapi', 'This document.', { 'application/json': { type: 'object' } }) },
    '/health': {
      get: operation('health', 'Whether the function runs.', {
        'application/json': record({ status: { const: 'ok' }, version: TEXT }),
      }),
    },
  },
  components: { schemas: SCHEMAS, responses: ERRORS },
};
