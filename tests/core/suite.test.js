import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { SAMPLES } from '../../lib/core/suite/samples.ts';
import { byCandidates, byRanges, WRONG_SOLUTIONS } from '../support/wrong-solutions.js';
import { testsOf } from './solved-suite.js';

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

test('the files in examples/ are the samples', () => {
  for (const [name, text] of Object.entries(SAMPLES)) expect(readFileSync(`examples/${name}.in`, 'utf8')).toBe(text);
});
