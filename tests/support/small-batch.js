import { zip } from './archives.js';
import { ELEVEN, NINE, THREE } from './texts.js';

/** Two pairs, an answer with no test, and an archive. */
export const BATCH = {
  'r/1.in': ELEVEN,
  'r/1.ans': '11',
  'r/in2.txt': THREE,
  'r/ans2.txt': '3',
  'r/9.out': '1',
  'r/a.zip': zip({ '1.in': NINE }),
};
