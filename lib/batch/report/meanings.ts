/** What a program's verdicts mean. */
export const MEANINGS = {
  AC: 'accepted',
  WA: 'wrong answer',
  TLE: 'out of time',
  MLE: 'out of memory',
  RE: 'runtime error',
  CE: 'does not compile',
};

/** What a report's counts of tests and files mean. */
export const COUNT_MEANINGS = {
  tests: 'in all',
  match: 'our answer is the expected one',
  solved: 'has no expected answer to compare',
  mismatch: 'our answer is not the expected one',
  invalid: 'is not a valid test',
  failed: 'could not be graded',
  changed: 'what was stored was different',
  repaired: 'its answer or result was missing',
  skipped: 'a file that was not graded',
};
