import { expect, test } from 'vitest';
import { byCandidates, byRanges } from '../support/wrong-solutions.js';
import { testsOf } from './solved-suite.js';

test('the full-size tests drive both quadratic solutions past 250 steps a light', () => {
  const tests = testsOf(1, { fullSize: true });
  const overruns = (quadratic, name) => {
    let steps = 0;
    const step = () => {
      if (++steps > 250 * 200_000) throw new RangeError('too slow');
    };
    const road = tests.find((each) => each.name.endsWith(name));
    expect(() => quadratic(road, undefined, step)).toThrow('too slow');
  };
  overruns(byCandidates, 'blocked-at-the-end');
  for (const name of ['covering', 'descending']) overruns(byRanges, name);
});

test('the suite reaches both ends of every limit', () => {
  const tests = [false, true].flatMap((fullSize) => testsOf(2, { fullSize }));
  const ends = (of) => {
    const values = new Set(tests.flatMap((road) => [...of(road)]));
    return [...values].reduce(([low, high], value) => [Math.min(low, value), Math.max(high, value)], [Infinity, 0]);
  };
  expect(ends(({ green }) => [green.length])).toEqual([2, 200_000]);
  expect(ends(({ t }) => [t])).toEqual([2, 1e9]);
  expect(ends(({ green }) => green)).toEqual([1, 1e9 - 1]);
  expect(ends(({ offset }) => offset)).toEqual([0, 1e9 - 1]);
  expect(ends(({ gaps }) => gaps)).toEqual([0, 1e9]);
  expect(ends(({ answer }) => [answer])).toEqual([0, 199_999 * 1_999_999_999]);
});
