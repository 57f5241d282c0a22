import { solveAndProve } from '../../lib/core/proof/prove.ts';

export const proved = (road) => solveAndProve({ road, warnings: [] });
