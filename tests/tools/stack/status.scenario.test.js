import { beforeAll, describe, expect, test } from 'vitest';
import { zip } from '../../support/archives.js';
import { filesIn, useFolders } from '../../support/commands.js';
import { BATCH } from '../../support/small-batch.js';
import { s3Event, useStack } from '../../support/stack.js';
import { FOUR, NINE } from '../../support/texts.js';

const stack = useStack();
const newFolder = useFolders();

beforeAll(() => stack.upload(BATCH));

describe('status', () => {
  test("prints push's table and JSON for what is stored, downloads it, and uploads nothing", async () => {
    const cwd = newFolder(BATCH);
    stack.intercept = (call) => (call.method === 'PUT' ? call.fail(403) : undefined);
    const { stdout } = await stack.cli(['push', 'r'], { cwd });
    expect(await stack.cli(['status', './r', '--out', 'got'], { cwd })).toMatchObject({ code: 0, stdout });
    expect(filesIn(`${cwd}/got`)).toEqual({ '1.ans': '11\n', 'in2.txt.ans': '3\n', 'a.zip/1.ans': '9\n' });
    expect(await stack.cliJson('status', 'r/')).toEqual({
      ...(await stack.cliJson('push', `${cwd}/r`)),
      changes: undefined,
      notOnDisk: undefined,
      pending: [],
      orphans: [],
    });
  });

  test('calls a test pending when its result was spoilt by hand, whichever field that was', async () => {
    const fields = [
      'input',
      'verdict',
      'answer',
      'answerName',
      'warnings',
      'expected',
      'sharesAnswerWith',
      'error',
      'counts',
      'run',
    ];
    const damages = fields.flatMap((field) => [null, [null], true, {}].map((value) => ({ [field]: value })));
    const keys = damages.map((_, i) => `spoilt/${10 + i}.in`);
    await stack.upload(Object.fromEntries(keys.map((key) => [key, FOUR])));
    for (const [i, key] of keys.entries()) {
      await stack.output.overwrite(
        `results/${key}.json`,
        JSON.stringify({ ...(await stack.result(key)), ...damages[i] }),
      );
    }
    expect(await stack.cliJson('status', 'spoilt/')).toMatchObject({ code: 1, pending: keys });
  });

  test('calls a file pending that changes each time it is read', async () => {
    await stack.upload({ 'moving/1.in': FOUR, 'moving/2.txt': 'Hello.' });
    stack.intercept = async (call) => {
      if (call.signed.key === 'local' && call.key === 'moving/2.txt') await stack.put(call.key, crypto.randomUUID());
      return call.pass();
    };
    expect(await stack.cliJson('status', 'moving/')).toMatchObject({
      code: 1,
      counts: { solved: 1 },
      pending: ['moving/2.txt'],
    });
  });

  test('names the answers of deleted tests and archives, and no others', async () => {
    const packed = zip({ '1.in': NINE });
    await stack.upload({
      'o/1.in': FOUR,
      'o/2.in': FOUR,
      'o/3.in': 'bad',
      'o/4.in': FOUR,
      'o/4.dat': FOUR,
      'o/a.zip': packed,
      'o/b.zip': packed,
    });
    for (const name of ['2.in', '3.in', '4.in', 'b.zip']) await stack.input.delete(`o/${name}`);
    await stack.cloud.idle();
    expect(await stack.cliJson('status', 'o/')).toMatchObject({
      code: 0,
      orphans: [
        { input: 'o/2.in', key: 'answers/o/2.ans' },
        { input: 'o/b.zip/1.in', key: 'answers/o/b.zip/1.ans' },
      ],
    });
    expect((await stack.cli(['status', 'o/b'])).stderr).toContain('    answers/o/b.zip/1.ans\n');
  });

  test('--wait ends once the last pending test has its result, or gives up', async () => {
    await stack.upload({ 'w/1.in': FOUR, 'w/a.zip': zip({ '1.in': NINE }) });
    for (const name of ['1.in', 'a.zip']) await stack.output.delete(`results/w/${name}.json`);
    const gaveUp = await stack.cli(['status', 'w/', '--wait', '--timeout', '0.1']);
    expect(gaveUp).toMatchObject({ code: 2, stderr: expect.stringContaining('2 tests still pending') });
    expect(gaveUp.stdout).toContain('2 pending');

    const late = ['w/1.in', 'w/a.zip'];
    let looks = 0;
    stack.intercept = async (call) => {
      const isLook = call.signed.key === 'local' && call.key === 'results/w/a.zip.json';
      if (isLook && ++looks % 3 === 0 && late.length > 0)
        await stack.cloud.functions.upload.invoke(s3Event(late.shift()));
      return call.pass();
    };
    expect(await stack.cliJson('status', 'w/', '--wait')).toMatchObject({
      code: 0,
      counts: { solved: 2 },
      pending: [],
    });
  });

  test('calls a test pending when its result is missing or out of date, or its answer is wrong', async () => {
    await stack.upload({ 'p/1.in': FOUR, 'p/2.txt': FOUR, 'p/3.in': FOUR, 'p/4.in': FOUR, 'p/README.txt': 'Hello.' });
    const stale = await stack.text('results/p/1.in.json');
    await stack.upload({ 'p/1.ans': '5' });
    await stack.output.overwrite('results/p/1.in.json', stale);
    await stack.output.delete('results/p/2.txt.json');
    await stack.output.overwrite('answers/p/3.ans', '9\n');
    const pending = ['p/1.in', 'p/2.txt', 'p/3.in'];
    expect(await stack.cliJson('status', 'p/')).toMatchObject({ code: 1, counts: { solved: 1, skipped: 1 }, pending });
    const cwd = newFolder();
    expect((await stack.cli(['status', 'p/', '--report', 'r.html'], { cwd })).stdout).toContain(
      '4 tests: 1 solved, 3 pending.',
    );
    expect(filesIn(cwd)['r.html']).toMatch(/Needs attention[\s\S]*3 tests without a current result/);
  });
});

test.each(['status', 'regrade'])('%s of a prefix that matches no test is wrong usage', async (command) => {
  expect(await stack.cli([command, 'typo/'])).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining('"typo/"'),
  });
});

describe('a name that the table prints', () => {
  const inputsOf = async (...args) => (await stack.cliJson(...args)).results.map(({ input }) => input);
  beforeAll(() =>
    stack.upload({
      'n/r4.zip': zip({ 'tests/01.in': FOUR, 'tests/02.in': NINE, 'tests/7.ans': '1', 'more/03.in': FOUR }),
      'n/cut.zip': 'no zip',
      'n/notes.md': '',
    }),
  );

  test('may be inside an archive', async () => {
    expect(await inputsOf('status', 'n/r4.zip/')).toHaveLength(3);
    expect(await inputsOf('status', 'n\\r4.zip\\tests')).toEqual(['n/r4.zip/tests/01.in', 'n/r4.zip/tests/02.in']);
    expect(await inputsOf('status', 'n/cut.zip/1.in')).toEqual(['n/cut.zip']);
    const cwd = newFolder();
    expect((await stack.cli(['status', 'n/r4.zip/tests/01.in', '--out', '.'], { cwd })).stdout).toMatch(
      /\n1 test: 1 solved.\n$/,
    );
    expect(filesIn(cwd)).toEqual({ 'r4.zip/tests/01.ans': '4\n' });
    expect(await stack.cliJson('regrade', 'n/r4.zip/tests/01.in')).toMatchObject({
      prefix: 'n/r4.zip',
      counts: { tests: 3 },
    });
  });

  test.each([
    ['n/notes.md', 'not-a-test', 'neither a test nor an answer'],
    ['n/r4.zip/tests/7.ans', 'answer-without-test', 'Name it after its test'],
  ])('may be that of the skipped file %s', async (name, reason, words) => {
    expect(await stack.cli(['status', name])).toMatchObject({ code: 2, stderr: expect.stringContaining(words) });
    expect(await stack.cliJson('status', name)).toMatchObject({ code: 2, results: [], skipped: [{ name, reason }] });
  });

  test('gets JSON though its test is gone', async () => {
    await stack.upload({ 'gone/1.in': FOUR });
    await stack.input.delete('gone/1.in');
    const orphans = [{ input: 'gone/1.in', key: 'answers/gone/1.ans' }];
    expect(await stack.cliJson('status', 'gone/')).toMatchObject({ code: 2, results: [], orphans });
  });
});

test("an archive's results are the stored ones, whatever became of its document", async () => {
  await stack.upload({ 'd.zip': zip({ '1.in': FOUR, '2.in': FOUR }) });
  const stale = await stack.text('archives/d.zip.json');
  await stack.upload({ 'd.zip': zip({ '1.in': NINE, '2.in': FOUR }) });
  const current = await stack.text('archives/d.zip.json');
  const sound = await stack.cliJson('status', 'd.zip');
  expect(sound).toMatchObject({ code: 0, results: [{ answer: 9 }, { answer: 4 }] });
  for (const text of [stale, current.replace('"answer":9', '"answer":8'), '{"results":[null]}', '']) {
    await stack.output.overwrite('archives/d.zip.json', text);
    expect(await stack.cliJson('status', 'd.zip')).toEqual(sound);
  }
  await stack.output.overwrite('archives/d.zip.json', current);
  await stack.output.delete('answers/d.zip/2.ans');
  expect((await stack.cliJson('status', 'd.zip')).pending).toEqual(['d.zip']);
});

test('a test of an archive that a loose file hides is named, and is not pending for ever', async () => {
  await stack.upload({ 'h.zip/1.in': NINE, 'h.zip': zip({ '1.in': FOUR, '2.in': FOUR }) });
  expect(await stack.cliJson('status', 'h.zip')).toMatchObject({
    results: [{ input: 'h.zip/1.in', answer: 9 }, { input: 'h.zip/2.in' }],
    skipped: [{ name: 'h.zip/1.in', reason: 'hidden-by-loose-file' }],
    pending: [],
  });
});
