import { modulo, type Road, wrap } from './road.ts';
import type { Pieces } from './sweep.ts';
import type { Trace } from './trace.ts';

/** Up to about this many pieces, trying each at every light is quicker than sorting the lights. */
const FEW = 8;

/** Takes the pieces through lights until they are many, or one car is left. It leaves them in no order. */
export function passWhileFew({ t, green, offset, gaps }: Road, before: Pieces, trace?: Trace): Pieces {
  let count = before.first.length;
  if (count > FEW) return before;
  const first = [...before.first];
  const width = [...before.width];
  const waited = [...before.waited];
  const inverse = 1 / t;
  let { lights, opens } = before;
  let behind = ((opens + offset[lights - 1]) % t) | 0; // minus the driving so far, mod t
  for (; lights < green.length && count <= FEW && (count > 1 || width[0] > 1); lights++) {
    behind = wrap(behind - modulo(gaps[lights - 1], t, inverse), t);
    opens = wrap(behind - offset[lights], t);
    const red = t - green[lights];
    let leastWaited = Infinity;
    let passing = 1;
    for (let piece = count - 1; piece >= 0; piece--) {
      const firstBehind = wrap(opens - first[piece], t);
      const lastBehind = firstBehind - width[piece] + 1;
      if (lastBehind > red) continue;
      if (lastBehind < 0) passing = Math.min(1 - lastBehind, green[lights]); // it reaches into the green
      leastWaited = Math.min(leastWaited, waited[piece] + Math.max(lastBehind, 0));
      if (firstBehind > red) {
        width[piece] = firstBehind - red; // its front still gets through
        continue;
      }
      trace?.removed(piece, lights);
      count--;
      first[piece] = first[count];
      width[piece] = width[count];
      waited[piece] = waited[count];
    }
    if (leastWaited === Infinity) continue;
    first[count] = opens;
    width[count] = passing;
    waited[count++] = leastWaited;
    trace?.added(lights);
  }
  return {
    lights,
    opens,
    first: Int32Array.from(first.slice(0, count)),
    width: Int32Array.from(width.slice(0, count)),
    waited: Float64Array.from(waited.slice(0, count)),
  };
}

export function isOneCar({ width }: Pieces): boolean {
  return width.length === 1 && width[0] === 1;
}
