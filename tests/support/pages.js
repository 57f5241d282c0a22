import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { ROOT } from '../../scripts/bundle.ts';

/** What differs from one run to the next: the name of a run, and times as JSON and as a table have them. */
const UNSTEADY = /\d{8}T\d{9}Z-\w+|\d{4}-\d\d-\d\dT[\d:.]+Z|\d{4}-\d\d-\d\d \d\d:\d\d(:\d\d)? UTC/g;

export const readPage = (page) => readFileSync(join(ROOT, page), 'utf8');

/** The contents of a page's fenced blocks in one language. */
export const blocksOf = (page, language) =>
  [...readPage(page).matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\`$`, 'gms'))].map(([, block]) => block);

/** Expects a page's first blocks in a language to be these. With UPDATE_DOCS=1, it writes them into the page first. */
export function expectBlocks(page, language, blocks) {
  if (process.env.UPDATE_DOCS) {
    const left = [...blocks];
    const fenced = new RegExp(`(?<=^\`\`\`${language}\\n).*?(?=^\`\`\`$)`, 'gms');
    writeFileSync(
      join(ROOT, page),
      readPage(page).replace(fenced, (block) => left.shift() ?? block),
    );
  }
  const steady = (block) => block.replace(UNSTEADY, '<varies>');
  expect(blocksOf(page, language).slice(0, blocks.length).map(steady)).toEqual(blocks.map(steady));
}
