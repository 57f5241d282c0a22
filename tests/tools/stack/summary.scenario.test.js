/** `status --summary`. */
import { beforeAll, expect, test } from 'vitest';
import { zip } from '../../support/archives.js';
import { useStack } from '../../support/stack.js';
import { FOUR, NINE } from '../../support/texts.js';

const stack = useStack();
const rows = async (...args) =>
  (await stack.cliJson('status', ...args, '--summary')).groups.map(
    ({ name, counts, pending }) => `${name} ${counts.tests} ${pending.length}`,
  );

beforeAll(async () => {
  await stack.upload({
    'top.in': FOUR,
    'round-10/1.in': FOUR,
    'round-2/1.in': FOUR,
    'round-2/1.ans': '5',
    'round-2/deep/2.in': NINE,
    'round-2/deep/2.ans': '9',
    'round-2/late.in': NINE,
    'round-2/notes.md': '',
    'round-3.zip': zip({ 'a/1.in': FOUR, 'b/1.in': FOUR, 'b/2.in': '2 7\n' }),
  });
  await stack.output.delete('results/round-2/late.in.json');
});

test('it prints a row for each folder or archive, and then only the tests that need attention', async () => {
  const { code, stdout } = await stack.cli(['status', '--summary']);
  expect(code).toBe(1);
  const [groups, tests] = stdout.split('\n\n');
  expect(groups.split('\n')).toEqual([
    'TESTS  MATCH  SOLVED  MISMATCH  INVALID  PENDING  SKIPPED  NAME',
    '    1              1                                       .',
    '    3      1                 1                 1        1  round-2/',
    '    3              2                  1                    round-3.zip',
    '    1              1                                       round-10/',
  ]);
  expect(tests.match(/\S+\.in$/gm)).toEqual(['round-2/1.in', 'round-2/late.in', 'round-3.zip/b/2.in']);
  expect(stdout).toContain('8 tests: ');
});

test('with nothing amiss it lists no test, and exits with 0', async () => {
  expect(await stack.cli(['status', 'round-10/', '--summary'])).toMatchObject({
    code: 0,
    stdout: 'TESTS  SOLVED  NAME\n    1       1  .\n\n1 test: 1 solved.\n',
  });
});

test('its JSON is that of status, with the groups', async () => {
  const { groups, ...rest } = await stack.cliJson('status', '--summary');
  expect(rest).toEqual(await stack.cliJson('status'));
  const counts = { tests: 2, solved: 0, match: 1, mismatch: 1, invalid: 0, skipped: 1 };
  expect(groups[1]).toEqual({ name: 'round-2/', counts, pending: ['round-2/late.in'] });
});

test.each([
  ['round-2/', ['. 1 1', 'deep/ 1 0']],
  ['round-2', ['. 1 1', 'deep/ 1 0']],
  ['round-2\\d', ['deep/ 1 0']],
  ['round-', ['round-2/ 2 1', 'round-3.zip 3 0', 'round-10/ 1 0']],
  ['round-3.zip', ['round-3.zip 3 0']],
  ['round-3.zip/', ['a/ 1 0', 'b/ 2 0']],
])('under %s the rows are %j', async (prefix, expected) => {
  expect(await rows(prefix)).toEqual(expected);
});
