/** Files that a download site, a sync client or a browser renamed or wrapped, by every way in. */
import { readdirSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { tarGz, zip } from '../support/archives.js';
import { below, cli, filesIn, graded, jsonOf, useFolders } from '../support/commands.js';
import { asForm } from '../support/forms.js';
import { useStack } from '../support/stack.js';
import { FOUR, textOfKind } from '../support/texts.js';

const stack = useStack();
const newFolder = useFolders();

const PAIR = { '1.in': FOUR, '1.ans': '4\n' };
const TGZ = await tarGz(PAIR);
const RENAMED = {
  'round.tar-1.gz': TGZ,
  'round.tar (1)': gunzipSync(TGZ),
  download: zip(PAIR),
  'round.dat': zip(PAIR),
  'round.out': zip(PAIR),
  'round.bin': Buffer.from('7z\xbc\xaf\x27\x1c\0\x04', 'latin1'),
};
const DOCUMENTS = ['statement.docx', 'marks.XLSX', 'checker.jar'];
const UNFINISHED = ['5.in.filepart', '5.in.part', '5.in.1a2b3c4d.partial', '5.in.crdownload', '5.in.TMP', 'a.zip.part'];
const WRAPPED_TESTS = {
  'chrome.in': [asForm(FOUR), 'unexpected-text', 'form'],
  'firefox.in': [asForm(FOUR, `${'-'.repeat(27)}9051914041544843365972754266`), 'unexpected-text', 'form'],
  'gzipped.in.gz': [asForm(gzipSync(FOUR)), 'binary', 'form'],
  'large.txt': [asForm(textOfKind('random', 1000)), 'unexpected-text', 'form'],
  'encoded.in': [`${new URLSearchParams({ file: FOUR })}`, 'unexpected-text', 'form'],
  'axios.in': [JSON.stringify(FOUR), 'unexpected-text', 'JSON string'],
};
const LOOSE = {
  ...RENAMED,
  ...Object.fromEntries(DOCUMENTS.map((name) => [name, zip({ 'a.xml': '<a/>' })])),
  ...Object.fromEntries(UNFINISHED.map((name) => [name, FOUR])),
  ...Object.fromEntries(Object.entries(WRAPPED_TESTS).map(([name, [content]]) => [name, content])),
  'road.in.part1': FOUR,
  '2.in': FOUR,
  '2.ans': asForm('4\n'),
  'lone.txt': asForm(FOUR),
  'lone-answer.ans': asForm('4\n'),
};
const FILES = {
  ...LOOSE,
  'dropbox.zip': zip({ '/': '', ...PAIR }),
  'absolute.tgz': await tarGz(below('/srv/', PAIR)),
  'form.zip': asForm(zip(PAIR)),
  'form.tgz': asForm(TGZ),
  'r\\in\\a.txt': FOUR,
  'r\\out\\a.txt': '4\n',
  'r\\tests\\01': FOUR,
};

async function uploadedByAnotherClient() {
  await stack.upload(below('other/', FILES));
  return stack.cliJson('status', 'other/');
}

describe.each([
  ['grade', () => graded(newFolder(FILES), '.')],
  ['push', () => stack.cliJson('push', newFolder(FILES))],
  ['another S3 client', uploadedByAnotherClient],
])('by %s', (_, run) => {
  let batch;
  beforeAll(async () => {
    batch = await run();
  });
  const resultOf = (name) => batch.results.find(({ input }) => `/${input}`.endsWith(`/${name}`));
  const reasonFor = (file) => batch.skipped.find(({ name }) => `/${name}`.endsWith(`/${file}`))?.reason;
  const warning = (wanted) => batch.warnings.find(({ code }) => code === wanted)?.message;

  test('archives with absolute names are graded', () => {
    const inArchives = batch.results.filter(({ input }) => /(dropbox\.zip|absolute\.tgz)\//.test(input));
    expect(inArchives).toMatchObject([{ verdict: 'match' }, { verdict: 'match' }]);
    expect(resultOf('absolute.tgz/srv/1.in').answer).toBe(4);
  });

  test('an archive under another name gets a warning that says how to name it, and a document does not', () => {
    for (const name of Object.keys(RENAMED)) expect(reasonFor(name), name).toBe('unopened-archive');
    expect(warning('unopened-archive')).toContain('whose name ends in .zip');
    for (const name of DOCUMENTS) expect(reasonFor(name), name).toBe('not-a-test');
  });

  test('a wrapped test, answer or archive keeps its verdict and code, and the message names the wrapper', () => {
    const archives = { 'form.zip': ['', 'damaged', 'form'], 'form.tgz': ['', 'damaged', 'form'] };
    for (const [name, [, code, wrapper]] of Object.entries({ ...WRAPPED_TESTS, ...archives })) {
      expect(resultOf(name)?.error, name).toMatchObject({ code, message: expect.stringContaining(`as a ${wrapper}`) });
    }
    expect(resultOf('2.in').verdict).toBe('mismatch');
    expect(resultOf('2.in').expected.problem).toContain('uploaded as a form');
  });

  test('a wrapped file that is not graded gets a warning', () => {
    for (const name of ['lone.txt', 'lone-answer.ans']) expect(reasonFor(name), name).toBe('wrapped');
    expect(warning('wrapped')).toContain('uploaded as a form');
  });

  test('backslashes are named, and the answer stays where it was', () => {
    expect(warning('answer-without-test')).toMatch(/^A name with backslashes/);
    expect(warning('looks-like-a-test')).toMatch(/^A name with backslashes/);
    expect(resultOf('r\\in\\a.txt').answerName).toMatch(/r\\in\\a\.txt\.ans$/);
  });

  test('unfinished transfers are ignored', () => {
    for (const name of UNFINISHED) expect(reasonFor(name), name).toBe('ignored');
    expect(resultOf('road.in.part1').verdict).toBe('solved');
  });
});

test('a regrade gives the same warnings, and nothing was stored for an unfinished transfer', async () => {
  const { warnings } = await uploadedByAnotherClient();
  expect((await stack.regrade({ prefix: 'other/' })).warnings).toEqual(warnings);
  expect(await stack.outputKeys('answers/other/5')).toEqual([]);
  expect(await stack.outputKeys('results/other/5')).toEqual([]);
});

test('inside an archive, files are skipped for the same reasons as in a folder', async () => {
  const inArchive = await graded(newFolder({ 'a.zip': zip(LOOSE) }), 'a.zip');
  const inFolder = await graded(newFolder(LOOSE), '.');
  expect(inArchive.skipped).toEqual(inFolder.skipped.map((file) => ({ ...file, name: `a.zip/${file.name}` })));
});

test('when backslashes leave no test at all, the error names them', async () => {
  const { code, stderr } = await cli(['grade', newFolder({ 'r\\tests\\01': FOUR })]);
  expect(code).toBe(2);
  expect(stderr).toContain('backslashes');
});

test('a renamed tar that is given by itself is told how to be named', async () => {
  const [{ error }] = (await graded(newFolder(RENAMED), 'round.tar-1.gz')).results;
  expect(error).toMatchObject({ code: 'binary', message: expect.stringContaining('end its name in .tar') });
});

test('absolute names lead nowhere outside --out, from an archive or as keys', async () => {
  const names = ['/../x.in', 'C:\\..\\x.in', '/y.in', 'C:\\z.in'];
  const files = Object.fromEntries(names.map((name) => [name, FOUR]));
  await stack.upload({ 'roots/a.zip': zip(files), 'roots/C:\\..\\x.in': FOUR, 'roots/\\..\\x.in': FOUR });
  const cwd = newFolder();
  await stack.cli(['status', 'roots/', '--out', 'deep/got'], { cwd });
  expect(Object.keys(filesIn(cwd)).sort()).toEqual(['deep/got/a.zip/y.ans', 'deep/got/a.zip/z.ans']);
  expect((await stack.outputKeys('results/roots/a.zip')).join()).not.toContain('..');
});

describe('over the size limit of a test', () => {
  const VIDEO = '\0\0\0\x18ftypmp42';
  const PROSE = 'step done\n'.repeat(20_000);
  /** Each file is its start, and then a hole. */
  const oversized = (starts) => {
    const cwd = newFolder(starts);
    for (const name of readdirSync(cwd)) if (name !== '1.in') truncateSync(join(cwd, name), 257 << 20);
    return cwd;
  };
  const NO_TESTS = { '1.in': FOUR, 'talk.dat': VIDEO, 'log.txt': PROSE, 'slurm-7.out': PROSE, backup: zip(PAIR) };

  test('what is no test is skipped as a smaller file is, and push does not upload it', async () => {
    const cwd = oversized(NO_TESTS);
    const reasons = ['unopened-archive', 'not-a-test', 'not-a-test', 'not-a-test'].map((reason) => ({ reason }));
    expect(await graded(cwd, '.')).toMatchObject({ code: 0, skipped: reasons });
    expect(jsonOf(await stack.cli(['push', cwd, '--prefix', 'big', '--json']))).toMatchObject({ skipped: reasons });
    expect((await stack.input.list('big/')).map(({ key }) => key)).toEqual(['big/1.in']);
  });

  test('what starts like a test, or ends in .in, is too large', async () => {
    const { results } = await graded(oversized({ '01': textOfKind('random', 20_000), '2.in': VIDEO }), '.');
    expect(results.map(({ error }) => error.code)).toEqual(['too-large', 'too-large']);
  });
});
