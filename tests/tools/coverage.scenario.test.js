import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { shellWord } from '../../lib/base/quoting.ts';
import { ROAD_KINDS, roadOfKind } from '../../lib/core/suite/road-kinds.ts';
import { surveyor } from '../../lib/tools/coverage/survey.ts';
import { zip } from '../support/archives.js';
import { cli, filesIn, useFolders } from '../support/commands.js';
import { ELEVEN, FOUR } from '../support/texts.js';

const newFolder = useFolders();
const BATCH = {
  'b/1.in': ELEVEN,
  'b/2.in': FOUR,
  'b/10.in.gz': gzipSync(`# Again\r\n${FOUR.replaceAll(' ', ', ')}`),
  'b/more.zip': zip({ '1.in': FOUR }),
};

test('--coverage gives the ranges, the gaps and the duplicates in any form, and changes nothing else', async () => {
  const cwd = newFolder(BATCH);
  const plain = await cli(['grade', 'b', '--json'], { cwd });
  const { code, stdout } = await cli(['grade', 'b', '--json', '--coverage'], { cwd });
  const { coverage, ...rest } = JSON.parse(stdout);
  expect(code).toBe(0);
  expect(rest).toEqual(JSON.parse(plain.stdout));
  expect(coverage.ranges).toEqual({
    n: { min: 2, max: 5 },
    t: { min: 7, max: 10 },
    g: { min: 2, max: 8 },
    c: { min: 0, max: 6 },
    d: { min: 1, max: 4 },
    answer: { min: 4, max: 11 },
    waiting: { min: 1, max: 3 },
  });
  const codes = coverage.gaps.map(({ code }) => code);
  expect(codes.join(' ')).toMatch(
    /^max-n min-t max-t min-g max-g max-c min-d max-d small-answers small-waiting always-waits /,
  );
  expect(codes).toEqual(expect.arrayContaining(['brute-force', 'max-waiting', 'red-to-t-lost']));
  expect(codes).not.toContain('two-lights-must-wait');
  expect(coverage.duplicates).toEqual([['2.in', '10.in.gz', 'more.zip/1.in']]);
});

test('the table and the report page say so too', async () => {
  const cwd = newFolder(BATCH);
  const { stdout } = await cli(['grade', 'b', '--coverage', '--report', 'r.html'], { cwd });
  expect(stdout).toContain('    14 of 17 ends of the limits: no test has n = 200,000, or has t = 2, and more.');
  expect(stdout).toMatch(/closes these gaps:\n {4}late-for-work generate b-stronger --tests b\n$/);
  expect(stdout).toContain('The same test: 2.in, 10.in.gz, more.zip/1.in');
  expect(filesIn(cwd)['r.html']).toMatch(/Coverage[\s\S]*117-max-gaps[\s\S]*Duplicates \(1\)/);
});

test('the command that closes the gaps is said to wait for the bad tests, on the screen and on the page', async () => {
  const cwd = newFolder({ 'b/1.in': '2 7\n2 1\n3 3\n1\n', 'b/2.in': '2 7\n' });
  const { stdout } = await cli(['grade', 'b', '--coverage', '--report', 'r.html'], { cwd });
  for (const text of [stdout, filesIn(cwd)['r.html']])
    expect(text).toMatch(/First mend the bad tests.*2\.in.*After that/s);
});

test('the command that closes the gaps writes beside the batch, wherever it is run', async () => {
  const { stdout } = await cli(['grade', '.', '--coverage'], { cwd: join(newFolder(BATCH), 'b') });
  expect(stdout).toContain(`late-for-work generate ${shellWord(join('..', 'b-stronger'))} --tests .`);
});

test.each([
  [200_000, ['max-n', 'max-changes', 'many-stops']],
  [120_000, []],
  [200_001, []],
])('a random road of %i lights closes these gaps of size: %j', (n, closed) => {
  const road = roadOfKind(ROAD_KINDS.random, n);
  const { meets } = surveyor()({ road, warnings: [] });
  expect(meets.filter((code) => ['max-n', 'max-changes', 'many-stops'].includes(code))).toEqual(closed);
});
