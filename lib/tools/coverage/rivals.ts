/** Situations in which a solution must pick the best car from several candidates. */
import { type Examined, type Need, withPiecesAfter } from './need.ts';

/** A solution that keeps only its cheapest ranges of starts goes wrong once the best car is behind this many. */
const FEW_RANGES = 3;

export const RIVALS: Need[] = [
  {
    code: 'best-car-comes-first',
    lacks: 'ends with several cars, of which the best has the lowest phase',
    filledBy: 'tiny-random-9',
    isMetBy: (test) => isBestAlone(test, 0),
  },
  {
    code: 'best-car-comes-last',
    lacks: 'ends with several cars, of which the best has the highest phase',
    filledBy: 'stopping-early-pays-long-cycle',
    isMetBy: (test) => isBestAlone(test, -1),
  },
  {
    code: 'wrapped-red-stops-rivals',
    lacks: 'hinges on a red that wraps past 0 and stops cars on both sides of it',
    filledBy: 'green-wraps-around-long-cycle',
    isMetBy: waitsAfterWrapBesideRival,
  },
  {
    code: 'best-start-follows-opening',
    lacks: 'has its best start just after a light turns green, before any other changes',
    filledBy: 'arrives-in-last-green-second-1',
    isMetBy: startsJustAfterOpening,
  },
  {
    code: 'best-car-falls-behind',
    lacks: 'has a best car that is behind several others on the way',
    filledBy: 'medium-covering-1000',
    isMetBy: fallsBehind,
  },
];

/** Whether the only best car is at index `place` among those left at the end, in phase order. */
function isBestAlone({ road, solution: { n, waiting }, study }: Examined, place: number): boolean {
  return (
    study?.best.length === 1 &&
    withPiecesAfter(road, n, ({ waited }) => waited.length > 1 && waited.at(place) === waiting)
  );
}

function waitsAfterWrapBesideRival({ road, study }: Examined): boolean {
  if (study?.best.length !== 1) return false;
  const { visits } = study.best[0];
  const light = visits.findIndex(({ phase, wait, green }) => wait > 0 && phase + wait + green < road.t);
  if (light < 1) return false;
  const { phase, wait, green } = visits[light];
  const redFrom = phase + wait + green;
  return withPiecesAfter(road, light, ({ first, width }) => first.some((each, i) => each + width[i] > redFrom));
}

function fallsBehind({ road, study }: Examined): boolean {
  if (!study) return false;
  return study.best.every(({ visits }) => {
    const light = visits.findIndex(({ wait }) => wait > 0);
    if (light < 0) return false;
    const ahead = withPiecesAfter(
      road,
      light + 1,
      ({ waited }) => waited.filter((each) => each < visits[light].wait).length,
    );
    return ahead >= FEW_RANGES;
  });
}

/** The light's red must not wrap past 0, since solutions have other code for one that does. */
function startsJustAfterOpening({ road: { t, green }, study }: Examined): boolean {
  if (study?.best.length !== 1) return false;
  const [{ start, visits }] = study.best;
  const firstStop = visits.findIndex(({ wait }) => wait > 0);
  /** How far each light is into its cycle for a car that has the start's phase. */
  const seconds = visits.map(({ phase, second }) => (second + start - phase + t) % t);
  const sinceChange = seconds.reduce(
    (least, second, i) => Math.min(least, second < green[i] ? second : second - green[i]),
    t,
  );
  const opening = start - sinceChange;
  const isThatLight = (second: number, i: number): boolean =>
    i > 0 && i < firstStop && second === sinceChange && opening >= t - green[i];
  return sinceChange > 0 && seconds.some(isThatLight);
}
