/** `changes`, and what `check` says of the record. */
import { beforeEach, describe, expect, test } from 'vitest';
import { mapLimited } from '../../../lib/base/concurrency.ts';
import { useStack } from '../../support/stack.js';
import { ELEVEN, FOUR, NINE } from '../../support/texts.js';

const stack = useStack();
const solved = (answer) => ({ answer, verdict: 'solved' });
const brief = ({ input, before, after }) => `${input} ${before.answer} ${after.answer}`;
const listed = async (...args) => (await stack.cliJson('changes', ...args)).changes.map(brief);

/** Stores a record of so many days ago, and returns its key. */
async function recorded(days, [input, before, after], fields = {}) {
  const at = new Date(Date.now() - days * 86_400_000).toISOString();
  const key = `changes/${at.replace(/[-:.]/g, '')}-${crypto.randomUUID()}.json`;
  const changes = [{ input, before: solved(before), after: solved(after) }];
  await stack.output.overwrite(key, JSON.stringify({ format: 1, at, cause: 'upload', changes, ...fields }));
  return key;
}

beforeEach(async () => {
  await mapLimited(await stack.outputKeys('changes/'), 16, (key) => stack.output.delete(key));
});

test('an edit by any S3 client is listed, and check draws attention to it', async () => {
  await stack.upload({ 'r/1.in': FOUR });
  await stack.regrade({});
  expect(await stack.cli(['changes'])).toEqual({
    code: 0,
    stdout: 'No change to a stored answer is on record for the last 7 days.\n',
    stderr: '',
  });
  await stack.upload({ 'r/1.in': ELEVEN });
  expect(await stack.cliJson('changes')).toEqual({
    code: 0,
    format: 1,
    changes: [{ at: expect.any(String), cause: 'upload', input: 'r/1.in', before: solved(4), after: solved(11) }],
  });
  expect((await stack.cli(['changes'])).stdout).toMatch(
    /^WHEN +CAUSE +BEFORE +AFTER +TEST\n.* UTC +upload +4 +11 +r\/1\.in\n/,
  );
  expect(await stack.cliJson('check')).toMatchObject({ code: 0, attention: [{ code: 'answers-replaced' }] });
  await stack.cli(['remove', 'r', '--yes']);
  await stack.cloud.idle();
  expect(await stack.outputKeys('changes/'), 'after check and remove').toHaveLength(1);
});

test('it goes back --days, newest first, under a prefix, and shows a repeat once', async () => {
  await recorded(8, ['a/1.in', 1, 4]);
  await recorded(6, ['a/1.in', 4, 9]);
  await recorded(5.5, ['b/1.in', 4, 9]);
  await recorded(5, ['a/1.in', 4, 9]);
  await recorded(4, ['a/1.in', 9, 4]);
  await recorded(3, ['a/1.in', 4, 9]);
  expect(await listed()).toEqual(['a/1.in 4 9', 'a/1.in 9 4', 'a/1.in 4 9', 'b/1.in 4 9']);
  expect(await listed('.\\a\\', '--days', '9')).toEqual(['a/1.in 4 9', 'a/1.in 9 4', 'a/1.in 4 9', 'a/1.in 1 4']);
  expect(await stack.cli(['changes', 'typo/'])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('No change'),
    stderr: expect.stringContaining('outside that prefix did change'),
  });
  expect((await stack.cli(['changes', '--days', '0'])).code).toBe(2);
});

test('a spoilt record is named and passed over, and a name stays text', async () => {
  await recorded(1, ['\u001b[2Ja.in', 4, 9]);
  const damages = [
    { changes: [null] },
    { changes: [{ input: 'a', before: {}, after: {} }] },
    { at: 'x' },
    { format: 2 },
  ];
  const spoilt = await Promise.all(damages.map((fields) => recorded(2, ['b.in', 4, 9], fields)));
  await stack.output.overwrite(spoilt[0], '{"format": 1, "a');
  const { code, stdout, stderr } = await stack.cli(['changes']);
  expect(code).toBe(0);
  expect(stdout).toContain('\\u{1b}[2Ja.in\n');
  expect(stdout).not.toContain('b.in');
  for (const key of spoilt) expect(stderr).toContain(key);
  const { attention } = await stack.cliJson('check');
  expect(attention.filter((each) => each.code === 'not-looked-at')).toHaveLength(spoilt.length);
});

test('after three years of records, a week takes as many requests as it did at first', async () => {
  const requestsAfter = async (days) => {
    stack.intercept = undefined;
    await mapLimited(days, 16, (day) => recorded(day - 0.5, [`${day}.in`, 4, 9]));
    let requests = 0;
    stack.intercept = () => void requests++;
    expect(await listed()).toHaveLength(7);
    return requests;
  };
  const days = Array.from({ length: 3 * 365 }, (_, i) => i + 1);
  const week = await requestsAfter(days.slice(0, 7));
  expect(await requestsAfter(days.slice(7))).toBe(week);
});

describe('on a stack of release 0.5.0', () => {
  const old = useStack({ rewire: ({ outputs }) => delete outputs.ChangesPrefix });

  test('changes and check work, and say that it keeps no record', async () => {
    await old.upload({ '1.in': NINE });
    await old.regrade({});
    const message = expect.stringContaining('keeps no record');
    expect(await old.cli(['changes', '--json'])).toEqual({
      code: 0,
      stdout: '{"format":1,"changes":[]}\n',
      stderr: message,
    });
    const buckets = ['--input-bucket', old.input.name, '--output-bucket', old.output.name];
    expect(await old.cli(['changes', ...buckets])).toMatchObject({ code: 0, stderr: message });
    expect(await old.cliJson('check')).toMatchObject({ code: 0, attention: [{ code: 'not-looked-at', message }] });
  });
});
