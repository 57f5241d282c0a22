/** Boundary values: of the problem's limits, and of the numbers that a solution has to hold. */
import { CONTEST_LIGHTS, MAX_SECONDS } from '../../core/input/limits.ts';
import { type Examined, NEARLY, type Need } from './need.ts';

const PAST_32_BITS = 2 ** 32;
/** Waiting is under a cycle at each light, and driving takes as long again. */
const NEARLY_MOST_WAITING = NEARLY * CONTEST_LIGHTS * MAX_SECONDS;

function need(code: string, lacks: string, filledBy: string, isMetBy: Need['isMetBy']): Need {
  return { code, lacks, filledBy, isMetBy };
}

export const LIMIT_NEEDS: Need[] = [
  need('min-n', 'has n = 2', 'min-everything', ({ solution }) => solution.n === 2),
  need('max-n', 'has n = 200,000', 'full-size-covering', ({ solution }) => solution.n === CONTEST_LIGHTS),
  need('min-t', 'has t = 2', 'min-cycle', ({ road }) => road.t === 2),
  need('max-t', 'has t = 10^9', 'max-cycle-two-lights', ({ road }) => road.t === MAX_SECONDS),
  need('min-g', 'has a g of 1', 'min-greens', ({ road }) => road.green.includes(1)),
  need('max-g', 'has a g of t - 1', 'max-greens', ({ road }) => road.green.includes(road.t - 1)),
  need('min-c', 'has a c of 0', 'min-everything', ({ road }) => road.offset.includes(0)),
  need('max-c', 'has a c of t - 1', 'max-offsets', ({ road }) => road.offset.includes(road.t - 1)),
  need('min-d', 'has a d of 0', 'min-gaps', ({ road }) => road.gaps.includes(0)),
  need('max-d', 'has a d of 10^9', 'max-gaps-odd-cycle', ({ road }) => road.gaps.includes(MAX_SECONDS)),
  need(
    'small-answers',
    'has an answer past 32 bits',
    'max-gaps-overflow-32-bits',
    ({ solution }) => solution.answer >= PAST_32_BITS,
  ),
  need(
    'small-waiting',
    'has waiting past 32 bits',
    'max-waiting-overflows-32-bits',
    ({ solution }) => solution.waiting >= PAST_32_BITS,
  ),
  need('never-waits', 'must wait', 'min-cycle-must-wait', ({ solution }) => solution.waiting > 0),
  need(
    'always-waits',
    'can do without waiting',
    'only-last-start-never-waits-1',
    ({ solution }) => solution.waiting === 0,
  ),
  need(
    'max-waiting',
    'has nearly the most waiting there can be',
    'full-size-all-red',
    ({ solution }) => solution.waiting >= NEARLY_MOST_WAITING,
  ),
  need(
    'max-answer',
    'has nearly the largest answer',
    'full-size-max-answer',
    ({ solution }) => solution.answer >= 2 * NEARLY_MOST_WAITING,
  ),
  need(
    'max-changes',
    'has nearly the most different seconds at which lights change',
    'full-size-random',
    (test) => test.solution.n >= NEARLY * CONTEST_LIGHTS && changesOf(test) >= 2 * NEARLY * CONTEST_LIGHTS,
  ),
];

/** Counts the distinct phases at which a light changes colour. Some solutions allocate n slots for them, not 2n. */
function changesOf({ road: { t, green }, openings }: Examined): number {
  return new Set(openings.flatMap((opens, i) => [opens, (opens + green[i]) % t])).size;
}
