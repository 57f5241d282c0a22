import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { cli, useFolders } from '../support/commands.js';
import { ELEVEN, FULL_SIZE_ANSWERS, textOfKind } from '../support/texts.js';

const newFolder = useFolders();

test('solve prints only the answer, from a file or standard input, gzipped or not', async () => {
  const text = textOfKind('covering');
  const cwd = newFolder({ '1.in': text, '1.in.gz': gzipSync(text) });
  const right = { code: 0, stdout: `${FULL_SIZE_ANSWERS.covering}\n`, stderr: '' };
  for (const file of ['1.in', '1.in.gz']) expect(await cli(['solve', file], { cwd })).toEqual(right);
  expect(await cli(['solve'], { input: text })).toEqual(right);
  expect(await cli(['solve', '-'], { input: gzipSync(text) })).toEqual(right);
});

test('warnings go to standard error, and --strict makes them fail', async () => {
  const input = ELEVEN.replaceAll('\n', '\r\n');
  const warned = { code: 0, stdout: '11\n', stderr: expect.stringMatching(/^Warning, line 1: .*CRLF.*\n$/) };
  expect(await cli(['solve'], { input })).toEqual(warned);
  expect(await cli(['solve', '--strict'], { input })).toMatchObject({ code: 1, stdout: '' });
});

test('--explain and --json give the trip, and --json an error too', async () => {
  const explained = await cli(['solve', '--explain'], { input: ELEVEN });
  expect(explained.stdout).toMatch(/^11\nStart at 1\..*\nLight 4: arrive at 7, wait 1 s\.\n$/);
  const { stdout } = await cli(['solve', '--json', '--explain'], { input: ELEVEN });
  expect(JSON.parse(stdout)).toMatchObject({ answer: 11, start: 1, stops: [{ light: 4 }] });
  const invalid = await cli(['solve', '--json'], { input: '2 10\n1 0\n1 12\n' });
  expect(invalid.code).toBe(1);
  expect(JSON.parse(invalid.stdout)).toMatchObject({ error: { code: 'out-of-range', line: 3 } });
});

test('damaged gzip is an invalid test', async () => {
  const input = gzipSync(ELEVEN).subarray(0, 30);
  expect(await cli(['solve'], { input })).toMatchObject({ code: 1, stderr: expect.stringContaining('damaged') });
});

test('solve loads no AWS code, with or without flags, where push does', async () => {
  const hooks = `import { appendFileSync } from 'node:fs';
    export const load = (url, context, next) => (appendFileSync('loaded', url + '\\n'), next(url, context));`;
  const hook = "import { register } from 'node:module'; register('./hooks.mjs', import.meta.url);";
  const loadsAws = async (...args) => {
    const cwd = newFolder({ 'hook.mjs': hook, 'hooks.mjs': hooks });
    await cli(args, { input: ELEVEN, cwd, env: { NODE_OPTIONS: '--import ./hook.mjs' } });
    const files = readFileSync(join(cwd, 'loaded'), 'utf8').match(/^file:.*/gm);
    return files.some((url) => /smithy\.|AWS4-HMAC/.test(readFileSync(new URL(url), 'utf8')));
  };
  expect(await loadsAws('solve')).toBe(false);
  expect(await loadsAws('solve', '--json')).toBe(false);
  expect(await loadsAws('push', '.')).toBe(true);
});

test.each(['solve', 'judge', 'generate', 'grade', 'push', 'regrade'])('%s --help gives an example', async (command) => {
  const { code, stdout } = await cli([command, '--help']);
  expect(code).toBe(0);
  expect(stdout).toMatch(new RegExp(`Examples?:\n  late-for-work ${command}\\s`));
});

test.each([
  [[], /Usage/],
  [['slove'], /Did you mean solve/],
  [['solve', '--fast'], /unknown option/],
  [['solve', 'a', 'b'], /too many arguments/],
  [['solve', 'no\x1b[2Jne.in'], /^"no\\u\{1b\}\[2Jne.in" does not exist\.\n$/],
  [['solve', '.'], /is a folder/],
  [['generate', 'x', '--seed', '-1'], /whole number/],
  [['grade', 'none'], /^"none" does not exist\.\n$/],
  [['grade', '.', '--report', 'r.pdf'], /\.html or \.csv/],
  [['grade', '.', '--time-limit', '0'], /above 0/],
  [['push', '.', '--endpoint-url', 'localhost:4566'], /Give a URL/],
])('wrong usage %j exits with 2', async (args, message) => {
  expect(await cli(args, { cwd: newFolder() })).toEqual({
    code: 2,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
});

test("--version, which every result also names, is the package's", async () => {
  expect((await cli(['--version'])).stdout).toBe(`${JSON.parse(readFileSync('package.json', 'utf8')).version}\n`);
});

test('solve says where a test in JSON is taken', async () => {
  const input = '{ "t": 7, "lights": [{ "green": 2, "offset": 1 }], "gaps": [] }';
  expect(await cli(['solve'], { input })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('POST it to /solve'),
  });
});
