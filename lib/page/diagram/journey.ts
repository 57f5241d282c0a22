import { drive } from '../../core/solver/drive.ts';
import type { Road } from '../../core/solver/road.ts';

/** One car's whole trip, light by light. Lights count from 0. */
export interface Journey {
  start: number;
  waiting: number;
  arrive: Float64Array;
  wait: Int32Array;
  /** The lights at which it waits. */
  stops: number[];
}

export function journey(road: Road, start: number): Journey {
  const arrive = new Float64Array(road.green.length);
  const wait = new Int32Array(road.green.length);
  const stops: number[] = [];
  const waiting = drive(road, start, (stop) => {
    wait[stop.light - 1] = stop.wait;
    stops.push(stop.light - 1);
  });
  arrive[0] = start;
  for (let i = 1; i < arrive.length; i++) arrive[i] = arrive[i - 1] + wait[i - 1] + road.gaps[i - 1];
  return { start, waiting, arrive, wait, stops };
}

const MOST_PLOTTED_STARTS = 5000;
const MOST_PLOTTED_STEPS = 5_000_000;

/** The waiting from every start, where that takes no noticeable time to work out. */
export function waitingByStart(road: Road): number[] | undefined {
  if (road.t > MOST_PLOTTED_STARTS || road.t * road.green.length > MOST_PLOTTED_STEPS) return undefined;
  return Array.from({ length: road.t }, (_, start) => drive(road, start));
}
