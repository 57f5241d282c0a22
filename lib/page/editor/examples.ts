import { formatRoad } from '../../core/input/format.ts';
import { randomRoad, seeded } from '../../core/suite/random.ts';
import { RANDOM_KIND, textOfKind } from '../../core/suite/road-kinds.ts';
import { SAMPLES } from '../../core/suite/samples.ts';
import { type Submission, typed } from './submission.ts';

/** The first is the one that the page opens with. */
export const EXAMPLES: Record<string, () => string> = {
  'First sample': () => SAMPLES['sample-1'],
  'Second sample': () => SAMPLES['sample-2'],
  'Two narrow greens': () => SAMPLES['two-lights-narrow-greens'],
  '50 lights': () => formatRoad(randomRoad(seeded(1), 50, 60, 40)),
  'A huge cycle': () => '4 1000000000\n40 999999000\n999999970 999998930\n500000000 0\n20 999998870\n25 10 30\n',
  '200,000 lights': () => textOfKind(RANDOM_KIND),
};

export function exampleNamed(example: string): Submission {
  return { ...typed(EXAMPLES[example]()), example };
}
