import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { readFile } from '../../lib/batch/grading/reading.ts';
import { readTest } from '../../lib/core/input/read-test.ts';
import { solveTest } from '../../lib/core/solve.ts';
import { seeded } from '../../lib/core/suite/random.ts';
import { InputError, solve, solveStream } from '../../lib/index.ts';
import { readPlainly } from '../support/plain-reader.js';
import { chunked, ELEVEN, textOfKind } from '../support/texts.js';

const utf16 = (text) => Buffer.from(text, 'utf16le');
const codes = (solution) => solution.warnings.map((warning) => warning.code);

/** The Solution or the InputError; any other error fails the test. */
async function outcome(run) {
  try {
    return await run();
  } catch (error) {
    if (error instanceof InputError) return error.toJSON();
    throw error;
  }
}

/** Reads `input` whole, a byte at a time and in random chunks, and insists on one outcome. */
async function underAnyChunking(input, options, random = seeded(1)) {
  const bytes = Buffer.from(input);
  const whole = await outcome(() => solve(bytes, options));
  for (const size of [() => 1, () => random(8), () => random(200)]) {
    expect(await outcome(() => solveStream(chunked(bytes, size), options))).toEqual(whole);
  }
  return whole;
}

const FORMS = [
  ['a UTF-8 byte-order mark', (text) => `\ufeff${text}`, ['byte-order-mark']],
  ['UTF-16LE with a mark', (text) => utf16(`\ufeff${text}`), ['utf-16']],
  ['UTF-16BE with a mark', (text) => utf16(`\ufeff${text}`).swap16(), ['utf-16']],
  ['UTF-16LE without a mark', utf16, ['utf-16']],
  ['UTF-16BE without a mark', (text) => utf16(text).swap16(), ['utf-16']],
  ['CRLF', (text) => text.replaceAll('\n', '\r\n'), ['line-endings']],
  ['CR', (text) => text.replaceAll('\n', '\r'), ['line-endings']],
  ['tabs', (text) => text.replaceAll(' ', '\t'), ['spacing']],
  ['no-break spaces', (text) => text.replaceAll(' ', '\u00a0'), ['spacing']],
  ['Latin-1 no-break spaces', (text) => Buffer.from(text.replaceAll(' ', '\u00a0'), 'latin1'), ['spacing']],
  ['repeated spaces', (text) => text.replaceAll(' ', '  '), ['spacing']],
  ['a space after the last gap', (text) => text.replace(/\n$/, ' \n'), ['spacing']],
  ['indented lines', (text) => text.replace(/^(?=.)/gm, ' '), ['spacing']],
  ['commas', (text) => text.replaceAll(' ', ', '), ['separators']],
  ["a spreadsheet's padded rows", (text) => text.replaceAll(' ', ';').replaceAll('\n', ';;\n'), ['separators']],
  ['blank lines', (text) => `\n${text.replaceAll('\n', '\n\n')}`, ['blank-lines']],
  ['one number a line', (text) => text.replaceAll(' ', '\n'), ['layout']],
  ['one line', (text) => text.replace(/\n(?!$)/g, ' '), ['layout']],
  ['no final newline', (text) => text.trimEnd(), ['no-final-newline']],
  ['a final Ctrl-Z', (text) => `${text}\x1a`, ['ctrl-z']],
  ['plus signs', (text) => text.replace(/\d+/g, '+$&'), ['number-format']],
  ['leading zeros', (text) => text.replace(/\d+/g, '00$&'), ['number-format']],
  ['many leading zeros', (text) => text.replace(/\d+/g, (digits) => digits.padStart(20, '0')), ['number-format']],
  ['decimal points', (text) => text.replace(/\d+/g, '$&.0'), ['number-format']],
  ['titles and comments', (text) => `Тест 1\n# 5 lights, ${'long '.repeat(80)}\n---\n${text}`, ['title']],
  ['a title that starts with a digit', (text) => `1726F Late For Work\n${text}`, ['title']],
  [
    'several at once',
    (text) => utf16(`\ufeffn\tt\n\n${text.replaceAll(' ', '\t').trimEnd()}`.replaceAll('\n', '\r\n')),
    ['utf-16', 'title', 'line-endings', 'blank-lines', 'spacing', 'no-final-newline'],
  ],
];

describe.each([
  ['the first sample', ELEVEN],
  ['a test long enough for the fast path', textOfKind('random', 40)],
])('%s', (_, clean) => {
  test('has no warnings, even when strict', async () => {
    expect((await underAnyChunking(clean, { strict: true })).warnings).toEqual([]);
  });

  test.each(FORMS)('saved with %s gives the same answer and a warning', async (_, save, expected) => {
    const solution = await underAnyChunking(save(clean));
    expect({ ...solution, warnings: codes(solution) }).toEqual({ ...solve(clean), warnings: expected });
    const [{ code, line }] = solution.warnings;
    expect(await underAnyChunking(save(clean), { strict: true })).toMatchObject({ code, line });
  });
});

test('one light, and more than the contest allows, are solved with a warning', () => {
  for (const text of ['1 10\n4 2\n', '1 10\n4 2\n\n']) {
    expect(solve(text)).toMatchObject({ answer: 0, start: 0, warnings: [{ code: 'single-light' }] });
  }
  expect(codes(solve(textOfKind('tiny-cycle', 200_001)))).toEqual(['over-contest-limit']);
});

test.each([
  ['', 'empty', 1, 1, /file is empty/],
  [' \r\n\r\n', 'empty', 1, 1, /file is empty/],
  ['hello world\n', 'unexpected-text', 1, 1, /"hello world" and no line of numbers/],
  ['5 10\n4 2\n7 3\n3', 'too-few-numbers', 4, 2, /after 7 of the 16 numbers.*offset of light 3.*cut off/],
  ['4000000 10\n4 2\n', 'too-few-numbers', 3, 1, /of the 12,000,001 numbers/],
  [`${ELEVEN}11\n`, 'too-many-numbers', 8, 1, /"11" after the 16 numbers/],
  [`1\n${ELEVEN}`, 'out-of-range', 1, 1, /count of tests/],
  ['1\n3 2\n1 0\n1 0\n1 0\n0 0\n', 'too-many-numbers', 1, 1, /count of tests/],
  [ELEVEN.replaceAll('\n', ''), 'too-few-numbers', 1, 27, /--data-binary/],
  [textOfKind('random', 5).replaceAll('\n', ''), 'out-of-range', 1, 3, /--data-binary/],
  ['2 1,000\n1 0\n1 0\n5\n', 'out-of-range', 1, 3, /thousands separators/],
  ['2 10\n1 0\n1 0\n5,500\n', 'too-many-numbers', 4, 3, /thousands separators/],
  ['2 10\n1 0\n1 0\n5 000\n', 'too-many-numbers', 4, 3, /thousands separators/],
  ['0 10\n', 'out-of-range', 1, 1, /"0", but expected n/],
  ['2 10\n10 0\n1 0\n5\n', 'out-of-range', 2, 1, /"10", but expected the green time of light 1 \(1 to 9\)/],
  ['2 10\n1 0\n0 0\n5\n', 'out-of-range', 3, 1, /green time of light 2/],
  ['2 10\n1 0\n1 10\n5\n', 'out-of-range', 3, 3, /offset of light 2 \(0 to 9\)/],
  ['2 10\n1 0\n1 0\n1000000001\n', 'out-of-range', 4, 1, /gap between lights 1 and 2 \(0 to 1,000,000,000\)/],
  ['2 10\n1 0\n1 0\n99999999999999999999\n', 'out-of-range', 4, 1, /"99999999999999999999"/],
  ['2 10\n1 0\n1 0\n-3\n', 'not-an-integer', 4, 1, /"-3".*negative/],
  ['2 10\n1 2.5\n', 'not-an-integer', 2, 3, /"2.5".*whole numbers/],
  ['2 1.000\n', 'not-an-integer', 1, 3, /"1.000".*thousands or decimals/],
  ['2 1e9\n', 'not-an-integer', 1, 3, /"1e9".*exponent/],
  ['\ufeff5 ten\n', 'unexpected-text', 1, 3, /"ten", but expected t/],
  ['2 10\n1 0 # first\n', 'unexpected-text', 2, 5, /"#"/],
  ['n=2 t=7\n2 1\n3 3\n1\n', 'out-of-range', 2, 3, /Line 1, "n=2 t=7", was skipped as a title/],
  [`2 10\n${'x'.repeat(5000)}`, 'unexpected-text', 2, 1, /"x{24}…"/],
  ['2 10\n\u202e1', 'unexpected-text', 2, 1, /"\\u\{202e\}1"/],
  [`${ELEVEN}\x1a5`, 'binary', 8, 1, /0x1a/],
  ['2 10\n1 \0', 'binary', 2, 3, /0x00/],
  [gzipSync(ELEVEN), 'binary', 1, 1, /gzip/],
  ['{\\rtf1\\ansi 5 10}', 'binary', 1, 1, /rich text/],
  ['4000001 10\n', 'too-large', 1, 1, /limit of 4,000,000 lights/],
])('$1 at line $2, column $3, is refused with the message $4', async (input, code, line, column, message) => {
  expect(await underAnyChunking(input)).toEqual({ code, line, column, message: expect.stringMatching(message) });
});

describe('one slip in a valid test is blamed on its line', () => {
  const SAVED = {
    clean: (lines) => [lines.map((line) => line.join(' ')), '\n'],
    'tabs and CRLF': (lines) => [lines.map((line) => line.join('\t')), '\r\n'],
    'blank lines': (lines) => [lines.map((line) => line.join(' ')), '\n\n'],
  };
  const linesOf = (text) =>
    text
      .trim()
      .split('\n')
      .map((line) => line.split(' '));

  test.each(Object.keys(SAVED))('in a file that is saved with %s', async (form) => {
    const random = seeded(5);
    for (let round = 0; round < 600; round++) {
      const n = 2 + random(round % 2 ? 4 : 60);
      const lines = linesOf(textOfKind(['random', 'tiny-cycle', 'all-red'][round % 3], n, round));
      const row = random(3) ? random(lines.length) : [0, n + 1][random(2)];
      const needs = lines[row].length;
      const slip = ['missing', 'extra', 'n'][random(3)];
      const wrongN = [n - 1, n + 1, 10 * n, 1 + random(2 * n)][random(4)];
      if (slip === 'n' && wrongN === n) continue;
      if (slip === 'n') lines[0][0] = wrongN;
      if (slip === 'missing') lines[row].splice(random(needs), 1);
      if (slip === 'extra') lines[row].splice(random(needs + 1), 0, [0, 1, 5, 999_999_999][random(4)]);

      const [texts, ending] = SAVED[form](lines);
      const error = await underAnyChunking(texts.join(ending) + ending, {}, random);
      const lineOf = (at) => 1 + at * (form === 'blank lines' ? 2 : 1);
      const has = lines[row].length;
      const about = `${slip} in ${JSON.stringify(texts)}`;
      if (slip === 'n')
        expect(error.message, about).toMatch(`Line 1, column 1: n is ${wrongN}, but the file has ${n} lights`);
      else if (has === 0) expect(error.line, about).toBe(lineOf(row - 1) + 1);
      else
        expect(error.message, about).toMatch(
          new RegExp(`^Line ${lineOf(row)}, .* has ${has} numbers?, but needs ${needs}:`),
        );
    }
  });

  test('at full size, and under strict', () => {
    const lines = textOfKind('random').split('\n');
    const spoilt = (row, text) => lines.with(row, text).join('\n');
    const short = spoilt(100_000, '7');
    expect(() => solve(short)).toThrow(/^Line 100001, .* has 1 number, but needs 2: .* light 100,000.$/);
    expect(() => solve(short, { strict: true })).toThrow(/^Line 100001, /);
    expect(() => solve(spoilt(0, '20000 1000000000'))).toThrow('n is 20,000, but the file has 200,000 lights');
  });

  test('and so is the warning of a test that is still valid', () => {
    expect(solve('2 7\n2\n1 3 3\n1\n').warnings).toMatchObject([{ code: 'layout', line: 2 }]);
  });

  test.each([
    ['one number to a line', (text) => text.replaceAll(' ', '\n'), 9],
    ['one line', (text) => text.replaceAll('\n', ' '), 1],
    ['n and t on two lines', (text) => text.replace(' ', '\n'), 6],
    ['the lights on one line', (text) => text.replace(/(?<=\n.*)\n(?=\d+ \d+\n)/gs, ' '), 2],
  ])('but a value that is out of range in a file with %s is blamed itself', (_, save, line) => {
    const text = save('5 10\n4 2\n7 3\n3 6\n99 2\n8 0\n1 2 3 4\n');
    expect(() => solve(text)).toThrow(new RegExp(`^Line ${line}, column \\d+: found "99"`));
  });
});

test('memory follows the data read, not the n that is claimed', async () => {
  let grown;
  async function* boastful() {
    const before = process.memoryUsage().arrayBuffers;
    yield Buffer.from(`4000000 10\n${'4 2\n'.repeat(100)}`);
    grown = process.memoryUsage().arrayBuffers - before;
  }
  await expect(solveStream(boastful())).rejects.toThrow(InputError);
  expect(grown).toBeLessThan(1 << 20);
});

test('the fast path reads numbers of every length, and refuses the same ones as the slow path', async () => {
  const values = [0, 1e9, ...[1, 2, 3, 4, 5, 6, 7, 8].flatMap((power) => [10 ** power - 1, 10 ** power]), 999_999_999];
  const text = (gap) => `41 2\n${'1 0\n'.repeat(41)}0 ${gap} ${values.join(' ')} ${values.join(' ')}\n`;
  expect([...readTest(text(7)).road.gaps]).toEqual([0, 7, ...values, ...values]);
  for (const gap of [1_000_000_001, 2 ** 31, 2 ** 32 + 5, 10_000_000_000]) {
    expect(await underAnyChunking(text(gap))).toMatchObject({ code: 'out-of-range', line: 43, column: 3 });
  }
});

test('a mutated test gives one outcome under any chunking, and agrees with a plain reader', async () => {
  const random = seeded(7);
  const scraps = [
    ...'0123456789  \n\n\r\t,;+-.e#x\x1a\0\u00a0\ufeff',
    '.0',
    '.000',
    '\r\n',
    '00',
    'Title\n',
    '9999999999',
  ];
  let accepted = 0;
  for (let round = 0; round < 4000; round++) {
    let bytes = Buffer.from(textOfKind(random(2) ? 'random' : 'tiny-cycle', 1 + random(25), round));
    if (random(4) === 0) bytes = Buffer.from(bytes.toString().replaceAll('\n', '\r\n'));
    for (let edits = 1 + random(3); edits > 0; edits--) {
      const at = [0, bytes.length][random(12)] ?? random(bytes.length);
      const scrap = random(8) === 0 ? [random(256)] : (scraps[random(scraps.length + 4)] ?? '');
      bytes = Buffer.concat([bytes.subarray(0, at), Buffer.from(scrap), bytes.subarray(at + random(2))]);
    }
    const result = await underAnyChunking(bytes, {}, random);
    const road = readPlainly(bytes);
    const plain = road && solveTest({ road, warnings: result.warnings });
    expect(result.code ? undefined : result, JSON.stringify(bytes.toString('latin1'))).toEqual(plain);
    if (!road) continue;
    accepted++;
    const exact = `${road.green.length} ${road.t}\n${Array.from(road.green, (g, i) => `${g} ${road.offset[i]}\n`).join('')}${road.gaps.join(' ')}\n`;
    expect(result.warnings.length === 0).toBe(road.green.length > 1 && exact === bytes.toString('latin1'));
  }
  expect(accepted).toBeGreaterThan(400);
});

test('once a form has had its warning, the fast paths still agree with the scanner on every line and column', async () => {
  const random = seeded(11);
  const pick = (items) => items[random(items.length)];
  const betweens = [' ', '\t', ',', ', ', ';', '  ', '\n', ' ,'];
  const endings = ['\n', ' \n', '\r\n', '\r', '\n\n', ';;\r\n', '\n  ', ' ', '\t\r\n\r\n'];
  for (let round = 0; round < 1500; round++) {
    const between = pick(betweens);
    const ending = pick(endings);
    const shorten = (digits) => (random(3) ? digits : digits.slice(0, 1 + random(4)));
    const [first, ...lines] = textOfKind('random', 5 + random(20), round).split(/(?<=\n)/);
    let text = (first + lines.join('').replace(/\d+/g, shorten)).replace(/[ \n]/g, (blank) => {
      if (random(60) === 0) return pick(pick([betweens, endings]));
      return blank === ' ' ? between : ending;
    });
    const at = random(text.length);
    text = text.slice(0, at) + pick(['', '', 'x', '0', '99999', ' 7', '\u00a0']) + text.slice(at + random(2));
    // A byte at a time, nothing takes a fast path.
    await underAnyChunking(text, {}, random);
  }
});

test.each([',', ' ', '\t', ',\t', ';;'])(
  'a line with %j among lines with a comma and a space loses no digit',
  (odd) => {
    const clean = textOfKind('random', 40);
    const lines = clean.replaceAll(' ', ', ').split('\n');
    for (const at of [20, 41]) lines[at] = lines[at].replace(/(\d+, \d+, \d+)?, /, `$1${odd}`);
    expect(readTest(lines.join('\n')).road).toEqual(readTest(clean).road);
  },
);

describe('an expected answer', () => {
  const read = async (input) =>
    (
      await readFile(
        '1.ans',
        chunked(Buffer.from(input), () => 1),
      )
    ).glance.expected;

  test.each(['11', '11\r\n\r\n', '\ufeff 11 \n', utf16('\ufeff11\r\n'), utf16('11'), '+011.0\n\x1a', 'Answer:\n11\n'])(
    'is read from %j',
    async (input) => expect(await read(input)).toEqual({ text: '11' }),
  );

  test('is exact past the range of a double', async () => {
    expect(await read('9007199254740993\n')).toEqual({ text: '9007199254740993' });
  });

  test.each(['', '11 12', '11.5', 'eleven', '1,100'])('says that %j is not a single integer', async (text) => {
    expect(await read(text)).toEqual({ text, problem: expect.stringContaining('not a single integer') });
  });
});

test('the fast path takes no number that is only in range after overflowing', () => {
  const lines = textOfKind('random', 100).split('\n');
  for (const value of [1e9 + 1, 2 ** 31 + 5, 2 ** 32 + 5, 3 * 2 ** 32 + 5, 30 * 2 ** 32 + 5, 300 * 2 ** 32 + 5]) {
    const gaps = lines[101].split(' ').with(50, value).join(' ');
    for (const spoilt of [lines.with(50, `${value} 0`), lines.with(50, `1 ${value}`), lines.with(101, gaps)]) {
      expect(() => solve(spoilt.join('\n'))).toThrow(`found "${value}"`);
    }
  }
});
