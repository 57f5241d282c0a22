import { MAX_SECONDS as T } from '../input/limits.ts';
import { ROAD_KINDS, type RoadKind } from './road-kinds.ts';

/** The kinds that the suite has at full size. */
export const FULL_SIZE_KINDS: Record<string, RoadKind> = {
  ...ROAD_KINDS,
  'max-answer': () => ({ ...ROAD_KINDS['all-red'](), gap: () => T }),
  /** Every car drives the whole road before it meets a red, and only then learns its cost. */
  'blocked-at-the-end': (n, random) => ({
    light: (i) => (i < n - 2 ? [T - 1, random(T)] : [1 + random(9), random(T)]),
  }),
};
