import { expect, test } from 'vitest';
import { readTest } from '../../lib/core/input/read-test.ts';
import { suite } from '../../lib/core/suite/suite.ts';
import { coverageOf } from '../../lib/tools/coverage/coverage.ts';
import { surveyor } from '../../lib/tools/coverage/survey.ts';

test('each gap is filled by the test of the suite that it names, so the suite has none', () => {
  const { gaps, ranges } = coverageOf(new Map());
  expect(gaps).toHaveLength(64);
  const tests = new Map(suite(1).map(({ name, text }) => [name, text]));
  expect(ranges.n).toBeNull();
  for (const { code, filledBy } of gaps) {
    const survey = surveyor()(readTest(tests.get(filledBy)()));
    expect(coverageOf(new Map([[filledBy, survey]])).gaps.map((gap) => gap.code)).not.toContain(code);
  }
});
