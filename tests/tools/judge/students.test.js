/** Who is a student, and which of their files are programs. Nothing is compiled or run here. */
import { extname } from 'node:path';
import { describe, expect, test } from 'vitest';
import { languageOf } from '../../../lib/tools/judge/building/languages.ts';
import { filesOfClass } from '../../../lib/tools/judge/finding/handed-in.ts';
import { codeAmong } from '../../../lib/tools/judge/finding/programs.ts';
import { studentsAmong } from '../../../lib/tools/judge/finding/students.ts';
import { TemporaryFolder } from '../../../lib/tools/judge/running/temporary-folder.ts';
import { zip } from '../../support/archives.js';
import { below, useFolders } from '../../support/commands.js';

const newFolder = useFolders();
const CODE = 'print(11)';
/** Takes names, or { name: content }. */
const filesOf = (files) => (Array.isArray(files) ? Object.fromEntries(files.map((name) => [name, CODE])) : files);

async function rollOf(path) {
  const folder = new TemporaryFolder();
  try {
    const { site, students } = studentsAmong(await filesOfClass(path, [], folder), path);
    const namesOf = (files) => files.map(({ name }) => name).filter((name) => !name.endsWith('/'));
    return { site, students: students.map((student) => ({ ...student, files: namesOf(student.files).sort() })) };
  } finally {
    folder.remove();
  }
}

const ANA = 'Ana Lee_101_assignsubmission';
const BLACKBOARD = 'HW_3_b_kim_attempt_2026-12-01';
const BRIGHTSPACE = '12-34 - Ana Lee-Roy';
const METADATA = `submission_9001:
  :submitters:
  - :name: Ana Lee
    :sid: '00417'
submission_9002:
  :submitters:
  - :name: Bo Kim
    :sid: 12345678901234567890
  - :name: Cy Oh
    :sid: '8'
`;

describe.each([
  ['a folder', (files) => newFolder(files)],
  ['a zip', (files) => `${newFolder({ 'a.zip': zip(files) })}/a.zip`],
  ['a zip in a folder of a zip', (files) => `${newFolder({ 'a.zip': zip({ 'Week 1/b.zip': zip(files) }) })}/a.zip`],
])('in %s', (_, pathOf) => {
  test.each([
    [
      'Moodle',
      [`${ANA}_file_/src/a.py`, `${ANA}_onlinetext_/onlinetext.html`, 'Bo Kim_7_assignsubmission_file_b.py'],
      [
        { id: '101', name: 'Ana Lee', files: ['onlinetext.html', 'src/a.py'] },
        { id: '7', name: 'Bo Kim', files: ['b.py'] },
      ],
    ],
    [
      'Canvas',
      ['leeana_7_91_Main-1.java', 'leeana_LATE_7_92_Road-2.java', 'kimbo_8_93_a.py', 'kimbo_8_94_a-1.py'],
      [
        { id: '8', name: 'kimbo', files: ['a-1.py', 'a.py'] },
        { id: '7', name: 'leeana', files: ['Main.java', 'Road.java'] },
      ],
    ],
    [
      'Canvas',
      ['anon_a1B2c_91_main.py', 'anon_a1B2c_92_road.py', 'anon_Zz9yX_93_main.py'],
      [
        { id: 'a1B2c', files: ['main.py', 'road.py'] },
        { id: 'Zz9yX', files: ['main.py'] },
      ],
    ],
    [
      'Canvas',
      { 'leeana_7_91_main.js': "require('./road-2')", 'leeana_7_92_road-2.js': CODE },
      [{ id: '7', files: ['main.js', 'road-2.js'] }],
    ],
    [
      'Blackboard',
      {
        [`${BLACKBOARD}-09-00-00_old.py`]: CODE,
        [`${BLACKBOARD}-10-52-33_new.py`]: CODE,
        [`${BLACKBOARD}-10-52-33.txt`]: 'Name: Bo Kim (b_kim)\n',
      },
      [{ id: 'b_kim', name: 'Bo Kim', files: ['new.py'] }],
    ],
    [
      'Brightspace',
      [`${BRIGHTSPACE} - Dec 7, 2026 915 PM - a.py`, `${BRIGHTSPACE} - Dec 7, 2026 1102 PM/b.py`, 'index.html'],
      [{ id: '12', name: 'Ana Lee-Roy', files: ['b.py'], doubt: 'Only an earlier attempt has "a.py".' }],
    ],
    [
      'Brightspace',
      [`${BRIGHTSPACE} - 7 déc. 2026 21h15 - a.py`, `${BRIGHTSPACE} - 8 déc. 2026 9h15 - a.py`],
      [{ id: '12', problem: expect.stringContaining('not known which attempt is the latest') }],
    ],
    [
      'Gradescope',
      { 'submission_9001/a.py': CODE, 'submission_9002/a.py': CODE, 'submission_metadata.yml': METADATA },
      [
        { id: '00417', name: 'Ana Lee', files: ['a.py'] },
        { id: '12345678901234567890, 8', name: 'Bo Kim, Cy Oh' },
      ],
    ],
  ])("%s's names give each student the files that they saved: %j", async (site, files, students) => {
    expect(await rollOf(pathOf(filesOf(files)))).toMatchObject({ site, students });
  });
});

const TWO = filesOf(['ana/main.py', 'bo/late.py']);

test.each([
  ['one student with a project', ['ana/src/late.py', 'ana/README.md'], ['ana']],
  ['one student with one file', { 'ana.zip': zip({ 'late.py': CODE }) }, ['ana.zip']],
  ['only the download', { 'hw.zip': zip(TWO) }, ['ana', 'bo']],
  ['a download in a download', { 'all.zip': zip({ 'hw.zip': zip(TWO) }) }, ['ana', 'bo']],
  ['a wrapper with a loose main', ['hw/solution.py', 'hw/bo/late.py'], ['bo', 'solution.py']],
  ['a stray file beside the wrapper', { ...below('hw/', TWO), 'grades.csv': '' }, ['grades.csv', 'hw']],
  ['a name that starts with a dot', ['. Wahyu/a.py', 'bo/a.py'], ['. Wahyu', 'bo']],
  [
    'sections',
    [`Friday/${ANA}_file/a.py`, 'Friday/cy/a.py', 'Monday/Bo_2_assignsubmission_file/a.py'],
    ['Ana Lee', 'Bo', 'Friday/cy'],
  ],
  ["a stray file beside Canvas's", ['ana_101_9004_a.py', 'ana_101_9005_b.py', 'marks.csv'], ['ana', 'marks.csv']],
  ...[
    ['cs_101_2026_ana.py', 'cs_101_2026_bo.py', 'ma_102_2027_cy.py'],
    ['hw_1203_1015_ana.py', 'hw_1203_1130_bo.py', 'hw_1204_0900_cy.py'],
  ].map((names) => [`names that are only like Canvas's, such as ${names[0]}`, names, names]),
])('the students of a class with %s', async (_, files, names) => {
  const { students } = await rollOf(newFolder(filesOf(files)));
  expect(students.map(({ name }) => name)).toEqual(names);
});

describe("a student's programs", () => {
  function programsAmong(files) {
    const sources = Object.entries(files).map(([name, text]) => ({ name, language: languageOf(extname(name)), text }));
    return codeAmong(sources).programs.map(({ main }) => main.name);
  }

  test.each([
    { 'test.py': 'from late import best' },
    { 'TestLate.py': 'import late' },
    { 'tests/check.py': 'import late' },
    { 'setup.py': 'import late' },
    { 'late.py': 'import sys, road as r', 'road.py': '0' },
    {
      'late.py': 'from pkg import (\n  a,  # first\n  b,\n)',
      'pkg/__init__.py': '0',
      'pkg/a.py': '0',
      'pkg/b.py': '0',
    },
    { 'late.py': 'from pkg.a import best', 'pkg/a.py': 'from . import b', 'pkg/b.py': '0' },
  ])('are late.py alone, given %j', (others) => {
    expect(programsAmong({ 'late.py': '0', ...others })).toEqual(['late.py']);
  });

  test.each([
    [{ 'a.js': "require('./lib'); import('./my-road.js')", 'lib/index.js': '0', 'my-road.js': '0' }, ['a.js']],
    [{ 'a.mjs': "import {\n  best,\n} from './road.mjs';", 'road.mjs': '0' }, ['a.mjs']],
    [{ 'main.py': '0', 'brute.py': 'import sys  # slow check for main' }, ['main.py', 'brute.py']],
    [{ 'main.py': '0', 'check.py': 'from unittest import main' }, ['main.py', 'check.py']],
    [{ 'main.py': '0', 'test.py': 'n = input()' }, ['main.py', 'test.py']],
    [{ 'a.c': 'int main() {}', 'b.c': '// int main() {}' }, ['a.c']],
  ])('given %j, are %j', (files, programs) => {
    expect(programsAmong(files)).toEqual(programs);
  });
});
