import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { cli, useFolders } from '../support/commands.js';
import { RIGHT, TESTS } from '../support/judging.js';
import { page, sees, usePage } from './page.js';

usePage();
const newFolder = useFolders();

test("a class's report counts who passed beside who needs review, and gives scores as percentages", async () => {
  const cwd = newFolder({
    ...TESTS,
    'class/ana.js': RIGHT,
    'class/bo.js': 'console.log(11)',
    'class/cy.js': 'console.log(0)',
    'class/di/notes.pdf': '',
  });
  const { stdout } = await cli(['judge', '--class', 'class', 't', '--report', 'marks.html'], { cwd });
  await page.goto(pathToFileURL(join(cwd, 'marks.html')).href);
  await sees('h1', /^1 of 4 students accepted, 1 to review$/);
  await sees('.programs td:nth-child(2)', /^review,100%,50%,0%$/);
  expect(stdout.match(/(?<=^ *)(review|[\d.]+%)/gm)).toEqual(['review', '100%', '50%', '0%']);
});
