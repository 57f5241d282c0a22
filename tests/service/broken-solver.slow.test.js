/** Bundles whose solver is really broken, on a stack that a sound build has filled. */
import { gzipSync } from 'node:zlib';
import { beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { solve } from '../../lib/core/solve.ts';
import { zip } from '../support/archives.js';
import { useFolders } from '../support/commands.js';
import { LONGER_TRIP, mutant, NEARLY_FREE, OVERFLOWS, WRITES_INTO_ROAD, WRONG_MOVING } from '../support/mutants.js';
import { s3Event, useStack } from '../support/stack.js';
import { ELEVEN, FOUR, FULL_SIZE_ANSWERS, textOfKind } from '../support/texts.js';
import { until } from '../support/until.js';

const stack = useStack({ events: false });
const newFolder = useFolders();
const LARGE = textOfKind('random');
const RIGHT = FULL_SIZE_ANSWERS.random;
/** A start at 0 waits one second, and a start at 1 not at all. */
const NEARLY_FREE_TEST = '2 10\n9 9\n9 0\n1\n';
const sound = {};
let folders = 0;

function install(files) {
  for (const [id, file] of Object.entries(files)) {
    stack.cloud.functions[id].spec.file = file;
    stack.cloud.functions[id].reset();
  }
}

async function brokenBy(edit) {
  return { ...(await mutant('upload', newFolder(), [edit])), ...(await mutant('worker', newFolder(), [edit])) };
}

/** Gives the function's error, if it had one. */
async function upload(prefix, files) {
  for (const [name, body] of Object.entries(files)) await stack.put(prefix + name, body);
  const event = s3Event(...Object.keys(files).map((name) => prefix + name));
  return (await stack.cloud.functions.upload.invoke(event)).error?.errorMessage;
}

/** A folder of tests that the sound build has answered. */
async function filled(files) {
  const prefix = `${folders++}/`;
  expect(await upload(prefix, files)).toBeUndefined();
  return prefix;
}

const outputsBelow = async (prefix) => [
  ...(await stack.output.list(`answers/${prefix}`)),
  ...(await stack.output.list(`results/${prefix}`)),
];

beforeAll(() => {
  for (const id of ['api', 'upload', 'worker']) sound[id] = stack.cloud.functions[id].spec.file;
});
beforeEach(() => install(sound));

describe.each([
  ['overflows', OVERFLOWS, `answers ${RIGHT | 0} from the start \\d+, but that trip takes ${RIGHT}`],
  ['gives a real but longer trip', LONGER_TRIP, 'cannot prove that no trip is shorter'],
  ['writes into the road', WRITES_INTO_ROAD, 'but that trip takes'],
  ['gives the right answer with a wrong driving time', WRONG_MOVING, 'a wrong n, t, moving or waiting'],
])('a solver that %s', (_, edit, reason) => {
  const why = expect.stringMatching(new RegExp(`The solver is broken.*${reason}`));
  let broken;
  beforeAll(async () => {
    broken = await brokenBy(edit);
  });

  test('changes no output of a test that it gets wrong in a regrade, and mends the others', async () => {
    const prefix = await filled({ 'big.in': LARGE, 'a.zip': zip({ 'big.in': LARGE, 'small.in': ELEVEN }) });
    const before = await outputsBelow(prefix);
    await stack.output.overwrite(`answers/${prefix}a.zip/small.ans`, '12\n');
    install(broken);
    const findings = {
      counts: { tests: 3, solved: 1, failed: 2, changed: 1, repaired: 0 },
      changed: [{ input: `${prefix}a.zip/small.in` }],
      failures: [
        { input: `${prefix}a.zip/big.in`, message: why },
        { input: `${prefix}big.in`, message: why },
      ],
    };
    expect(await stack.regrade({ prefix, dryRun: true })).toMatchObject(findings);
    stack.logs.length = 0;
    expect(await stack.regrade({ prefix })).toMatchObject(findings);
    const content = ({ key, etag }) => ({ key, etag });
    expect((await outputsBelow(prefix)).map(content)).toEqual(before.map(content));
    expect(stack.logs.map(({ line }) => line)).toContainEqual(expect.stringContaining('"RegradeFailed":2'));
  });

  test('fails the upload of a test that has its answer, in whatever form or archive it comes again', async () => {
    const prefix = await filled({ 'big.in': LARGE, 'a.zip': zip({ 'big.in': LARGE }) });
    const before = await outputsBelow(prefix);
    install(broken);
    expect(await upload(prefix, { 'big.in': LARGE })).toEqual(why);
    expect(await upload(prefix, { 'big.in': LARGE.replaceAll('\n', '\r\n') })).toEqual(why);
    expect(await upload(prefix, { 'a.zip': zip({ 'big.in': LARGE, 'notes.md': '' }) })).toEqual(why);
    expect(await outputsBelow(prefix)).toEqual(before);
  });

  test('leaves an answer file alone that it reaches by way of another test', async () => {
    const prefix = await filled({ 'big.in': LARGE, 'big.in.gz': gzipSync(FOUR) });
    await stack.output.overwrite(`answers/${prefix}big.ans`, 'as it was');
    install(broken);
    await stack.regrade({ prefix: `${prefix}big.in.gz` });
    expect(await stack.answer(`${prefix}big.ans`)).toBe('as it was');
  });
});

test('a solver that is one second out gives no answer to a new test, in a bucket or at the endpoint', async () => {
  const { answer, waiting } = solve(NEARLY_FREE_TEST);
  expect({ answer, waiting }).toEqual({ answer: 1, waiting: 0 });
  install({ ...(await brokenBy(NEARLY_FREE)), ...(await mutant('api', newFolder(), [NEARLY_FREE])) });
  const files = { '1.in': NEARLY_FREE_TEST, 'a.zip': zip({ '1.in': NEARLY_FREE_TEST, '2.in': ELEVEN }) };
  expect(await upload('new/', files)).toContain('new/1.in: The solver is broken');
  expect((await stack.regrade({ prefix: 'new/' })).counts).toMatchObject({ failed: 2, solved: 1 });
  expect(await stack.outputKeys('answers/new/')).toEqual(['answers/new/a.zip/2.ans']);
  expect(await stack.outputKeys('results/new/')).toEqual(['results/new/a.zip/2.in.json']);
  const status = await stack.cli(['status', 'new/', '--json']);
  expect(JSON.parse(status.stdout).pending).toEqual(['new/1.in', 'new/a.zip']);

  const event = { rawPath: '/solve', requestContext: { http: { method: 'POST' } }, body: NEARLY_FREE_TEST };
  expect((await stack.cloud.functions.api.invoke(event)).value.statusCode).toBe(500);
  await until(() => stack.logs.some(({ source, line }) => source === 'api' && line.includes('The solver is broken')));

  install(sound);
  expect(await upload('new/', files)).toBeUndefined();
  for (const name of ['1.ans', 'a.zip/1.ans']) expect(await stack.answer(`new/${name}`)).toBe('1\n');
});
