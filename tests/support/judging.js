import { cli } from './commands.js';
import { ELEVEN, THREE } from './texts.js';

export const TESTS = { 't/1.in': ELEVEN, 't/2.in': THREE };
/** JavaScript that passes those two. */
export const ANSWER = "require('fs').readFileSync(0, 'utf8')[0] === '5' ? 11 : 3";
export const RIGHT = `console.log(${ANSWER});`;

/** Gives a function that runs `judge --json` in a new folder with those tests and some files. */
export const judgingIn = (newFolder) => async (args, files) => {
  const { code, stdout, stderr } = await cli(['judge', ...args, '--json'], { cwd: newFolder({ ...TESTS, ...files }) });
  return { code, stderr, ...JSON.parse(stdout || '{}') };
};
