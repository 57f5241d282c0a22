/** The situations that the suite's small tests are built on, looked for in a test of any size. */
import { SITUATIONS } from '../../core/suite/situations.ts';
import type { Need } from './need.ts';

const WORDS: Record<string, string> = {
  'arrives-as-red-begins': 'hinges on arriving just as a light turns red',
  'arrives-in-last-green-second': "hinges on arriving in a light's last green second",
  'arrives-as-green-begins': 'hinges on arriving just as a light turns green',
  'arrives-in-last-red-second': "hinges on arriving in a light's last red second",
  'wait-wraps-around': 'hinges on a wait that runs past the end of the cycle',
  'wait-ends-on-wrap': 'hinges on a wait that ends with the cycle',
  'wait-ends-before-wrap': "hinges on a wait that ends in the cycle's last second",
  'green-wraps-around': 'hinges on a green that runs past the end of the cycle',
  'only-first-start-is-best': 'has 0 as its only best start',
  'only-last-start-is-best': 'has t - 1 as its only best start',
  'only-first-start-never-waits': 'has 0 as its only start that never waits',
  'only-last-start-never-waits': 'has t - 1 as its only start that never waits',
  'tie-between-distant-starts': 'has two best starts that lie apart',
  'best-start-meets-no-opening': 'has a best start that meets no light as it turns green',
  'stopping-early-pays': 'rewards stopping early',
  'waits-over-a-cycle': 'waits for over a cycle in all',
  'two-lights-must-wait': 'has two lights and must wait',
};

export const SITUATION_NEEDS: Need[] = Object.entries(SITUATIONS).map(([code, holds]) => ({
  code,
  lacks: WORDS[code],
  filledBy: `${code}-1`,
  isMetBy: ({ study }) => study !== undefined && holds(study),
}));
