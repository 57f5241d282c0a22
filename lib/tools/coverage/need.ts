import type { Solution } from '../../core/solve.ts';
import { bestTrip } from '../../core/solver/best-trip.ts';
import { type Road, wrap } from '../../core/solver/road.ts';
import { Scratch } from '../../core/solver/scratch.ts';
import { afterFirstLight, type Pieces, sweep } from '../../core/solver/sweep.ts';
import { openingsOf } from '../../core/suite/blueprint.ts';
import { type Study, tripFrom } from '../../core/suite/situations.ts';

/** Something that a strong batch has a test for. */
export interface Need {
  code: string;
  /** Completes the sentence "No test ...". */
  lacks: string;
  /** A test of the generated suite that meets this need, without its number. */
  filledBy: string;
  isMetBy(test: Examined): boolean;
}

/** The fraction of a maximum that counts as "nearly" the maximum. */
export const NEARLY = 0.99;

/** With more best trips than this, no one of them decides the answer. */
const MOST_BEST_TRIPS = 12;

/** A test, with the derived facts that the needs use. Expensive ones are computed lazily, and cached. */
export class Examined {
  readonly road: Road;
  readonly solution: Solution;
  #openings: number[] | undefined;
  #studies: Study[] | undefined;

  constructor(road: Road, solution: Solution) {
    this.road = road;
    this.solution = solution;
  }

  /** The phase at which each light turns green. */
  get openings(): number[] {
    this.#openings ??= openingsOf(this.road);
    return this.#openings;
  }

  /** Undefined if it has too many best trips. */
  get study(): Study | undefined {
    this.#studies ??= studiesOf(this.road, this.solution.waiting);
    return this.#studies[0];
  }
}

export function leastWaitingOn(road: Road): number {
  return bestTrip(road).waiting;
}

/** Calls `use` with the pieces left after `lights` lights. They are valid only during the call. */
export function withPiecesAfter<T>(road: Road, lights: number, use: (pieces: Pieces) => T): T {
  const scratch = new Scratch();
  const atFirst = afterFirstLight(road);
  const made = use(lights > 1 ? sweep(road, atFirst, lights - 1, scratch) : atFirst);
  scratch.release();
  return made;
}

/** Returns one study, or none if there are too many best trips. */
function studiesOf(road: Road, least: number): Study[] {
  const { t, green } = road;
  const starts: number[] = [];
  withPiecesAfter(road, green.length, ({ first, width, waited }) => {
    for (const [piece, waiting] of waited.entries()) {
      if (waiting !== least) continue;
      for (let i = 0; i < width[piece] && starts.length <= MOST_BEST_TRIPS; i++) {
        starts.push(wrap(((first[piece] + i) % t) - (least % t), t));
      }
    }
  });
  if (starts.length > MOST_BEST_TRIPS) return [];
  const best = starts.sort((a, b) => a - b).map((start) => tripFrom(road, start));
  return [{ road, t, best, least, leastOn: leastWaitingOn }];
}
