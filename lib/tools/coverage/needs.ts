import { LIMIT_NEEDS } from './limits.ts';
import { MISTAKES } from './mistakes.ts';
import type { Need } from './need.ts';
import { RIVALS } from './rivals.ts';
import { SITUATION_NEEDS } from './situations.ts';
import { STRAINS } from './strains.ts';

/** All that coverage looks for, by group. */
export const NEEDS: Record<string, Need[]> = {
  'ends of the limits': LIMIT_NEEDS,
  'kinds of large road': STRAINS,
  'tricky situations': [...SITUATION_NEEDS, ...RIVALS],
  'common mistakes': MISTAKES,
};
