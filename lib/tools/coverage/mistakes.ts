/**
 * Mistakes in the range of starts that a light stops, which is where most solutions go wrong. Each is made on a copy of
 * the road, and a test exposes it if the copy has another answer.
 */
import { buildRoad } from '../../core/suite/blueprint.ts';
import { type Examined, leastWaitingOn, type Need } from './need.ts';

/** One light's red, as the phases [from, to). `to` is past t if the red wraps round to 0. */
interface Red {
  from: number;
  to: number;
  t: number;
  light: number;
  n: number;
}

/** Returns the red as a buggy solution sees it. An empty range stops no car. */
type Slip = (red: Red) => [from: number, to: number];

const ignored: Slip = ({ to }) => [to, to];
const beginsEarly: Slip = ({ from, to }) => [from - 1, to];
const beginsLate: Slip = ({ from, to }) => [from + 1, to];
const endsEarly: Slip = ({ from, to }) => [from, to - 1];
const endsLate: Slip = ({ from, to }) => [from, to + 1];

const wraps = ({ to, t }: Red): boolean => to > t;
const isWhole = (red: Red): boolean => !wraps(red);

export const MISTAKES: Need[] = [
  mistake('red-begins-early', 'beginning a red a second early', 'stopping-early-pays-4', isWhole, beginsEarly),
  mistake('red-begins-late', 'beginning a red a second late', 'stopping-early-pays-4', isWhole, beginsLate),
  mistake('red-ends-early', 'ending a red a second early', 'stopping-early-pays-4', isWhole, endsEarly),
  mistake('red-ends-late', 'ending a red a second late', 'stopping-early-pays-4', isWhole, endsLate),
  mistake(
    'wrapped-red-begins-early',
    'beginning a red that wraps past 0 a second early',
    'wait-wraps-around-4',
    wraps,
    beginsEarly,
  ),
  mistake(
    'wrapped-red-begins-late',
    'beginning a red that wraps past 0 a second late',
    'long-cycle-random',
    wraps,
    beginsLate,
  ),
  mistake(
    'wrapped-red-ends-early',
    'ending a red that wraps past 0 a second early',
    'stopping-early-pays-4',
    wraps,
    endsEarly,
  ),
  mistake('wrapped-red-ends-late', 'ending a red that wraps past 0 a second late', 'medium-random-1', wraps, endsLate),
  mistake(
    'wrapped-red-loses-start',
    "losing a red's part before it wraps past 0",
    'stopping-early-pays-4',
    wraps,
    ({ to, t }) => [t, to],
  ),
  mistake(
    'wrapped-red-loses-end',
    "losing a red's part after it wraps past 0",
    'stopping-early-pays-4',
    wraps,
    ({ from, t }) => [from, t],
  ),
  mistake(
    'wrapped-red-loses-first-phase',
    'losing phase 0 from a red that ends with it',
    'stopping-early-pays-4',
    ({ to, t }) => to === t + 1,
    endsEarly,
  ),
  mistake(
    'wrapped-red-loses-last-phase',
    'losing phase t - 1 from a red that begins with it',
    'wait-ends-on-wrap-2',
    (red) => wraps(red) && red.from === red.t - 1,
    beginsLate,
  ),
  mistake(
    'red-from-0-lost',
    'losing a red that begins at phase 0',
    'stopping-early-pays-2',
    ({ from }) => from === 0,
    ignored,
  ),
  mistake(
    'red-to-t-lost',
    'losing a red that ends with the cycle',
    'arrives-as-red-begins-2',
    ({ to, t }) => to === t,
    ignored,
  ),
  mistake(
    'shortest-red-lost',
    'losing a red of one second',
    'wait-ends-before-wrap-2',
    ({ from, to }) => to - from === 1,
    ignored,
  ),
  mistake(
    'longest-red-lost',
    'losing a red of t - 1 seconds',
    'only-first-start-is-best-long-cycle',
    ({ from, to, t }) => to - from === t - 1,
    ignored,
  ),
  mistake(
    'first-light-lost',
    'passing over the first light',
    'stopping-early-pays-4',
    ({ light }) => light === 0,
    ignored,
  ),
  mistake(
    'last-light-lost',
    'passing over the last light',
    'stopping-early-pays-4',
    ({ light, n }) => light === n - 1,
    ignored,
  ),
];

function mistake(code: string, words: string, filledBy: string, applies: (red: Red) => boolean, slip: Slip): Need {
  const isMetBy = ({ road: { t, green }, openings, solution }: Examined): boolean => {
    const n = green.length;
    const redOf = (light: number): Red => {
      const from = (openings[light] + green[light]) % t;
      return { from, to: from + t - green[light], t, light, n };
    };
    if (!openings.some((_, light) => applies(redOf(light)))) return false;
    const light = (i: number): [green: number, opens: number] => {
      const red = redOf(i);
      const [from, to] = applies(red) ? slip(red) : [red.from, red.to];
      // A light that is never green would leave no answer to compare.
      return to - from < t ? [t - (to - from), to % t] : [green[i], openings[i]];
    };
    return leastWaitingOn(buildRoad({ n, t, light, gap: () => 0 })) !== solution.waiting;
  };
  return { code, lacks: `exposes ${words}`, filledBy, isMetBy };
}
