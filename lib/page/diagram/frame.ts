import type { Road } from '../../core/solver/road.ts';
import type { Journey } from './journey.ts';

export const LIGHTS_SHOWN = 10;
/** More cycles of driving than this would leave the bands too narrow to read. */
export const MOST_CYCLES_DRIVEN = 8;

/** Where the user has moved the diagram. */
export interface View {
  firstLight: number;
  zoom: number;
  /** The time in the middle; by default, that of the trips. */
  centre?: number;
}

export const FITTED: Omit<View, 'firstLight'> = { zoom: 1, centre: undefined };

/** The part of the road and of time that the diagram shows. */
export interface Frame {
  lights: number[];
  /**
   * For each of them, the time left out of the drives up to it. It is whole cycles, so every car still
   * meets every light in its true colour.
   */
  folded: number[];
  from: number;
  to: number;
}

export function frameFor(road: Road, best: Journey, tried: Journey, { firstLight, zoom, centre }: View): Frame {
  const { t, gaps } = road;
  const count = Math.min(LIGHTS_SHOWN, road.green.length);
  const lights = Array.from({ length: count }, (_, i) => firstLight + i);
  const lastLight = lights[count - 1];
  const drives = [...gaps.subarray(firstLight, lastLight)];
  const folds = drives.reduce((sum, gap) => sum + gap, 0) > MOST_CYCLES_DRIVEN * t;
  const folded = [0];
  for (const gap of drives) folded.push(folded[folded.length - 1] + (folds ? gap - (gap % t) : 0));

  const enters = (car: Journey): number => car.arrive[firstLight];
  const leaves = (car: Journey): number => car.arrive[lastLight] + car.wait[lastLight] - folded[count - 1];
  let from = Math.min(enters(best), enters(tried));
  let to = Math.max(leaves(best), leaves(tried));
  // Where it leaves the trips readable, show every start, so that the frame holds still under the slider.
  if (firstLight === 0 && t <= Math.max(60, 4 * (leaves(best) - enters(best)))) [from, to] = [0, leaves(best) + t];
  const half = Math.max(1, (0.54 * (to - from)) / zoom);
  const middle = centre ?? (from + to) / 2;
  return { lights, folded, from: middle - half, to: middle + half };
}
