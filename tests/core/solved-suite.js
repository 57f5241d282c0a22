import { readTest } from '../../lib/core/input/read-test.ts';
import { solveTest } from '../../lib/core/solve.ts';
import { suite } from '../../lib/core/suite/suite.ts';

export function testsOf(seed, { fullSize }) {
  return suite(seed)
    .filter(({ name }) => name.includes('full-size') === fullSize)
    .map(({ name, text }) => {
      const read = readTest(text(), { strict: true });
      return { name, ...read.road, ...solveTest(read) };
    });
}
