import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readTest, solveTest } from '../../lib/core/solve.ts';
import { SAMPLES } from '../../lib/core/suite/samples.ts';
import { suite } from '../../lib/core/suite/suite.ts';
import { byCandidates, byRanges, WRONG_SOLUTIONS } from '../support/wrong-solutions.js';

function testsOf(seed, { fullSize }) {
  return suite(seed)
    .filter(({ name }) => name.includes('full-size') === fullSize)
    .map(({ name, text }) => {
      const read = readTest(text(), { strict: true });
      return { name, ...read.road, ...solveTest(read) };
    });
}

function visitsOf({ t, green, offset, gaps, start }) {
  let clock = start;
  let waited = 0;
  return Array.from(green, (_, i) => {
    const second = (clock + offset[i]) % t;
    const visit = { second, green: green[i], wait: second < green[i] ? 0 : t - second, phase: (start + waited) % t };
    waited += visit.wait;
    clock += visit.wait + gaps[i];
    return visit;
  });
}

describe.each([1, 2, 3, 4, 5, 4_294_967_295])('the small tests of seed %i', (seed) => {
  const tests = testsOf(seed, { fullSize: false });

  test('accept two right solutions that share no code with ours', () => {
    const answers = tests.map(({ answer }) => answer);
    for (const right of [byCandidates, byRanges]) expect(tests.map((road) => right(road))).toEqual(answers);
  });

  test('are in the situation that they are named for, on a long cycle too', () => {
    const check = (situation, holds) => {
      const named = tests.filter(({ name }) => name.includes(`-${situation}-`));
      expect(named.map(({ t }) => t > 999e6)).toEqual([false, false, false, false, true]);
      for (const road of named) expect(holds(road, visitsOf(road).slice(1)), road.name).toBe(true);
    };
    const somewhere = (happens) => (road, visits) => visits.some((visit) => happens(visit, road.t));
    const AT_A_LIGHT = {
      'arrives-as-red-begins': ({ second, green }) => second === green,
      'arrives-in-last-green-second': ({ second, green }) => second === green - 1,
      'arrives-as-green-begins': ({ second }) => second === 0,
      'arrives-in-last-red-second': ({ wait }) => wait === 1,
      'wait-wraps-around': ({ phase, wait }, t) => phase + wait > t,
      'wait-ends-on-wrap': ({ phase, wait }, t) => phase + wait === t,
      'wait-ends-before-wrap': ({ phase, wait }, t) => wait > 0 && phase + wait === t - 1,
      'green-wraps-around': ({ phase, second, wait }) => wait === 0 && second > phase,
    };
    for (const [situation, happens] of Object.entries(AT_A_LIGHT)) check(situation, somewhere(happens));
    check('only-first-start-is-best', ({ start, waiting }) => start === 0 && waiting > 0);
    check('only-last-start-is-best', ({ start, waiting, t }) => start === t - 1 && waiting > 0);
    check('only-last-start-never-waits', ({ start, waiting, t }) => start === t - 1 && waiting === 0);
  });

  test('catch every wrong solution', () => {
    const uncaught = WRONG_SOLUTIONS.filter(([, wrong]) => tests.every((road) => wrong(road) === road.answer));
    expect(uncaught.map(([bug]) => bug)).toEqual([]);
  });
});

test('the full-size tests drive both quadratic solutions past 250 steps a light', { tags: 'slow' }, () => {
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

test('the suite reaches both ends of every limit', { tags: 'slow' }, () => {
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

test('the files in examples/ are the samples', () => {
  for (const [name, text] of Object.entries(SAMPLES)) expect(readFileSync(`examples/${name}.in`, 'utf8')).toBe(text);
});
