import { buffer } from 'node:stream/consumers';
import { gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import yazl from 'yazl';
import { decodeName } from '../../lib/batch/grading/archive/entry-names.ts';
import { gradeArchive } from '../../lib/batch/grading/archive/grade-archive.ts';
import { readAndSolve } from '../../lib/batch/grading/file.ts';
import { tarGz, zip } from '../support/archives.js';
import { ELEVEN, FOUR, THREE, textOfKind } from '../support/texts.js';
import { fileOf, grade, options } from './grade-in-memory.js';

const latin1 = (text) => Buffer.from(text, 'latin1');

describe.each([
  ['a.zip', zip],
  ['a.tar.gz', tarGz],
  ['A.TGZ', tarGz],
  ['a.tar', async (files) => gunzipSync(await tarGz(files))],
])('%s', (name, pack) => {
  test('is graded as a folder, with expected answers before or after their tests', async () => {
    const files = { './top/1.ans': '11\n', './top/1.in': ELEVEN, 'top/2.in.gz': gzipSync(THREE), 'top/2.out': '4\n' };
    const others = { 'top/3.in': FOUR, 'top/lone.ans': '1', 'sol.cpp': 'int main', 'inner.zip': zip({ '1.in': FOUR }) };
    expect(await grade(name, pack({ ...files, ...others }))).toEqual({
      'top/1.in': 'match 11',
      'top/2.in.gz': 'mismatch 3',
      'top/3.in': 'solved 4',
      skipped: 3,
    });
  });

  test('made by Finder has its resource forks skipped, and by PowerShell its backslashes understood', async () => {
    const forks = { '__MACOSX/t/._1.in': '\0\x05\x16\x07', 't/._1.in': '\0\x05', 't/.DS_Store': '\0' };
    expect(
      await grade(name, pack({ ...forks, 't\\in\\1.txt': ELEVEN, 't\\out\\1.txt': '11\r\n', 'é/表.in': FOUR })),
    ).toEqual({
      't/in/1.txt': 'match 11',
      'é/表.in': 'solved 4',
      skipped: 3,
    });
  });

  test('has the root dropped from an absolute name, but only once it is known not to climb', async () => {
    const absolute = { '/a/1.in': FOUR, '//a/1.ans': '4', 'C:\\b\\1.in': FOUR, 'd:/b/1.ans': '5', '\\c.in': FOUR };
    const climbing = ['//../1.in', '/a/../../1.in', '/C:/../1.in', 'C:/a/../../1.in', './C:/1.in'];
    const files = { '/': '', 'C:\\': '', ...absolute, ...Object.fromEntries(climbing.map((each) => [each, FOUR])) };
    expect(await grade(name, pack(files))).toEqual({
      'a/1.in': 'match 4',
      'b/1.in': 'mismatch 4',
      'c.in': 'solved 4',
      ...Object.fromEntries(climbing.map((each) => [each, 'invalid unsafe-name'])),
    });
  });

  test('is not spoilt by a bad entry', async () => {
    const large = `x${'\0'.repeat(9 << 20)}`;
    const bad = {
      '../up.in': FOUR,
      '/../x.in': FOUR,
      'C:\\..\\x.in': FOUR,
      'cut.in.gz': gzipSync(FOUR).subarray(0, 20),
    };
    expect(await grade(name, pack({ ...bad, 'large.in': large, 'empty.in': '', 'a/../ok.in': ELEVEN }))).toEqual({
      '../up.in': 'invalid unsafe-name',
      '/../x.in': 'invalid unsafe-name',
      'C:\\..\\x.in': 'invalid unsafe-name',
      'cut.in.gz': 'invalid damaged',
      'large.in': 'invalid binary',
      'empty.in': 'invalid empty',
      'ok.in': 'solved 11',
    });
  });

  test('with no test says which names it saw and which it looks for', async () => {
    const { results } = await gradeArchive(fileOf(name, await pack({ 'case1.bin': ELEVEN, 'notes.md': 'x' })), options);
    expect(results).toMatchObject([{ input: name, verdict: 'invalid', error: { code: 'no-tests' } }]);
    expect(results[0].error.message).toMatch(/"case1.bin", "notes.md".*X\.in.*About "case1.bin": .*starts like a test/);
  });

  test('that is cut off, or is something else, is invalid as a whole', async () => {
    const bytes = await pack({ '1.in': ELEVEN, '2.in': textOfKind('random', 2000) });
    for (const broken of [bytes.subarray(0, 9000), bytes.subarray(0, -3), Buffer.from(ELEVEN.repeat(50))]) {
      expect(await grade(name, broken)).toEqual({ '': 'invalid damaged' });
    }
  });

  test('that is really of a kind that we cannot open says so', async () => {
    const { results } = await gradeArchive(fileOf(name, latin1(`7z\xbc\xaf\x27\x1c${'\x01'.repeat(600)}`)), options);
    expect(results).toMatchObject([
      { error: { code: 'unsupported-archive', message: expect.stringMatching(/7z.*\.zip/) } },
    ]);
  });

  test('is never blamed for a read that fails', async () => {
    const file = fileOf(name, await pack({ '1.in': textOfKind('random', 2000) }));
    const failure = new Error('socket hang up');
    async function* open(range) {
      for await (const chunk of file.open(range)) {
        yield chunk;
        throw failure;
      }
    }
    await expect(gradeArchive({ ...file, open }, options)).rejects.toBe(failure);
  });
});

describe('a zip', () => {
  test('in the Zip64 format is read', async () => {
    const archive = new yazl.ZipFile();
    archive.addBuffer(Buffer.from(ELEVEN), '1.in', { forceZip64Format: true });
    archive.end({ forceZip64Format: true });
    expect(await grade('a.zip', buffer(archive.outputStream))).toEqual({ '1.in': 'solved 11' });
  });

  test.each([1, 10_240, 1 << 20])('with %i bytes of padding after its end is read', async (padding) => {
    const padded = Buffer.concat([zip({ '1.in': ELEVEN }), Buffer.alloc(padding)]);
    expect(await grade('a.zip', padded)).toEqual({ '1.in': 'solved 11' });
  });

  test('names a method that it cannot inflate, even under a name that only might be a test', async () => {
    const { results } = await gradeArchive(
      fileOf('a.zip', zip([{ name: 'in1.txt', data: ELEVEN, method: 9 }])),
      options,
    );
    expect(results).toMatchObject([
      { input: 'a.zip/in1.txt', error: { message: expect.stringContaining('Deflate64') } },
    ]);
  });

  test('is paired by its entries alone, whatever it is named, and its folder entries are no files', async () => {
    expect(await grade('input.zip', zip({ 'a/': '', 'a/1.in': FOUR, 'a/first': FOUR }))).toEqual({
      'a/1.in': 'solved 4',
      skipped: 1,
    });
  });

  test('has its next block fetched while the last is read', async () => {
    const data = Buffer.from(textOfKind('random'));
    const file = fileOf('a.zip', zip(Array.from({ length: 6 }, (_, i) => ({ name: `${i}.in`, data, method: 0 }))));
    const fetched = [];
    const atSolve = [];
    const open = (range) => fetched.push(range.start >> 23) && file.open(range);
    const solve = (content) => atSolve.push([...fetched]) && readAndSolve(content);
    await gradeArchive({ ...file, open }, { solve });
    expect(atSolve[1].slice(-2)).toEqual([0, 1]);
  });

  test('has each entry checked against its checksum, size and method', async () => {
    const entries = [
      { name: 'flipped.in', data: ELEVEN, method: 0, stored: Buffer.from(ELEVEN.replace('3 4', '3 5')) },
      { name: 'garbled.in', data: ELEVEN, method: 0, stored: Buffer.from(ELEVEN.replace('4 2', '4 x')) },
      { name: 'liar.in', data: ELEVEN + ' '.repeat(1 << 20), size: 100 },
      { name: 'bzip2.in', data: ELEVEN, method: 12 },
      { name: 'fine.in', data: ELEVEN, method: 0 },
      { name: 'fine.ans', data: '11\n', crc: 1 },
    ];
    expect(await grade('a.zip', zip(entries))).toEqual({
      'flipped.in': 'invalid damaged',
      'garbled.in': 'invalid damaged',
      'liar.in': 'invalid damaged',
      'bzip2.in': 'invalid unsupported-compression',
      'fine.in': 'mismatch 11',
    });
  });

  test('that is encrypted, or says it is over 4 GiB, is refused', async () => {
    expect(await grade('a.zip', zip([{ name: '1.in', data: ELEVEN, flags: 1 }]))).toEqual({ '': 'invalid encrypted' });
    const huge = ['1.in', '2.in'].map((name) => ({ name, data: ELEVEN, size: 3 * 2 ** 30 }));
    expect(await grade('a.zip', zip(huge))).toEqual({ '': 'invalid too-large' });
  });

  test('with legacy names keeps a 0x5C inside a character apart from a backslash', async () => {
    const entries = [
      { name: latin1('\x83\x5c\x81\x5b\x83\x67\\\x95\x5c.in'), data: ELEVEN },
      { name: latin1('\x83\x5c\x81\x5b\x83\x67\\\x95\x5c.out'), data: '11\n' },
      { name: latin1('caf\x82\\1.in'), data: FOUR },
    ];
    expect(await grade('a.zip', zip(entries))).toEqual({ 'ソート/表.in': 'match 11', 'café/1.in': 'solved 4' });
  });
});

test.each([
  ['\xb2\xe2\xca\xd41.in', '测试1.in'],
  ['\xb3\x5c\xa5\x5c.in', '許功.in'],
  ['\xe2\xa5\xe1\xe2\xeb\\1.in', 'тесты\\1.in'],
  ['test\x95\x5c.in', 'test表.in'],
  ['gr\x94\xe1e.in', 'größe.in'],
  ['Pr\x81fung\\1.in', 'Prüfung\\1.in'],
])('the legacy name %j is %s', (bytes, name) => expect(decodeName(latin1(bytes))).toBe(name));

test('a tar.gz with a wrong checksum is invalid, and one that a browser has gunzipped is graded', async () => {
  const bytes = await tarGz({ '1.in': ELEVEN });
  expect(await grade('a.tgz', gunzipSync(bytes))).toEqual({ '1.in': 'solved 11' });
  bytes[bytes.length - 6] ^= 1;
  expect(await grade('a.tgz', bytes)).toEqual({ '': 'invalid damaged' });
});

test('a link makes a test or an answer of a file under any name', async () => {
  const files = {
    't/1.in': { type: 'symlink', linkname: '../pool/road' },
    't/1.ans': { type: 'symlink', linkname: '../.store/a' },
    pool: { type: 'symlink', linkname: '.store' },
    '.store/road': FOUR,
    '.store/a': '4\n',
    't/2.in': { type: 'link', linkname: '.store/road' },
  };
  expect(await grade('a.tgz', tarGz(files))).toMatchObject({ 't/1.in': 'match 4', 't/2.in': 'solved 4' });
});

describe.each([
  ['a.zip', (pairs) => zip(pairs.map(([name, data]) => ({ name, data })))],
  ['a.tgz', tarGz],
])('a name that %s has twice', (name, pack) => {
  test('makes a test invalid, however the name is spelt', async () => {
    const pairs = [
      ['1.in', FOUR],
      ['./1.in', ELEVEN],
    ];
    expect(await grade(name, pack(pairs))).toEqual({ '1.in': 'invalid repeated-name' });
  });

  test('makes an answer a mismatch, and is named', async () => {
    const pairs = [
      ['1.in', FOUR],
      ['1.ans', '5'],
      ['1.in', FOUR],
      ['1.ans', '4'],
    ];
    const { results } = await gradeArchive(fileOf(name, await pack(pairs)), options);
    expect(results).toMatchObject([
      { verdict: 'mismatch', expected: { problem: expect.stringContaining('"1.ans" more than once') } },
    ]);
  });

  test('does no harm if both hold the same', async () => {
    expect(
      await grade(
        name,
        pack([
          ['1.in', FOUR],
          ['1.in', FOUR],
        ]),
      ),
    ).toEqual({ '1.in': 'solved 4' });
  });
});

test('a file that tar was given twice is one file', async () => {
  const pairs = [
    ['1.in', FOUR],
    ['1.in', { type: 'link', linkname: '1.in' }],
  ];
  expect(await grade('a.tgz', tarGz(pairs))).toEqual({ '1.in': 'solved 4' });
});

test.each([
  ['a tar named .zip', 'a.zip', async (files) => gunzipSync(await tarGz(files))],
  ['a tar.gz named .zip', 'a.zip', tarGz],
  ['a zip named .tar.gz', 'a.tar.gz', zip],
])('%s is graded as what it is', async (_, name, pack) => {
  const files = { '1.in': FOUR, '1.ans': '4', 'z.zip': zip({ '2.in': FOUR }) };
  expect(await grade(name, pack(files))).toEqual({ '1.in': 'match 4', skipped: 1 });
});

test('links are graded as their targets', async () => {
  const links = {
    'g2/1.in': { type: 'symlink', linkname: '../g1/1.in' },
    'g2/1.ans': { type: 'link', linkname: 'g1/1.ans' },
    g3: { type: 'symlink', linkname: 'g1/' },
    'g2/2.in': { type: 'symlink', linkname: '/etc/passwd' },
  };
  expect(await grade('a.tgz', tarGz({ ...links, 'g1/1.in': ELEVEN, 'g1/1.ans': '11\n' }))).toEqual({
    'g1/1.in': 'match 11',
    'g2/1.in': 'match 11',
    'g2/2.in': 'invalid broken-link',
    'g3/1.in': 'match 11',
  });
  const zipped = zip([
    { name: 'b/1.in', data: '../1.in', mode: 0o120777 },
    { name: '1.in', data: FOUR },
  ]);
  expect(await grade('a.zip', zipped)).toEqual({ '1.in': 'solved 4', 'b/1.in': 'solved 4' });
});

test('an absolute link leads into an archive only if the names in it are absolute too', async () => {
  const link = (type) => ({ type, linkname: '/t/1.in' });
  const absolute = tarGz({ '/t/1.in': FOUR, '/t/2.in': link('symlink'), '/t/3.in': link('link') });
  expect(await grade('a.tgz', absolute)).toEqual({ 't/1.in': 'solved 4', 't/2.in': 'solved 4', 't/3.in': 'solved 4' });
  const relative = tarGz({ 't/1.in': FOUR, 't/2.in': link('symlink') });
  expect(await grade('a.tgz', relative)).toEqual({ 't/1.in': 'solved 4', 't/2.in': 'invalid broken-link' });
});

test('an answer that links to a long file of another name is read to its end', async () => {
  const log = `${'still working\n'.repeat(20_000)}4\n`;
  const archive = tarGz({ '1.in': FOUR, 'run.log': log, '1.ans': { type: 'symlink', linkname: 'run.log' } });
  expect(await grade('a.tgz', archive)).toEqual({ '1.in': 'match 4', skipped: 1 });
});
