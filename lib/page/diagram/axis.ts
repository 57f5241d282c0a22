import { grouped } from '../../base/counts.ts';
import { clamp, shape } from '../dom.ts';

/** The width of a digit in a chart's text, with a little to spare. */
export const DIGIT_WIDTH = 7.5;

export function label(x: number, y: number, anchor: 'start' | 'middle' | 'end', text: string, kind = ''): SVGElement {
  return shape('text', { x, y, 'text-anchor': anchor, class: kind }, text);
}

/** Round whole numbers in [from, to], as many as have room for their labels in `width`. */
export function ticks(from: number, to: number, width: number): number[] {
  if (width <= 0) return [];
  const room = DIGIT_WIDTH * grouped(Math.ceil(to)).length + 18;
  const least = Math.max(1, ((to - from) * room) / width);
  const power = 10 ** Math.floor(Math.log10(least));
  const steps = [1, 2, 2.5, 5].map((times) => times * power).filter(Number.isInteger);
  const step = steps.find((each) => each >= least) ?? 10 * power;
  const values: number[] = [];
  for (let value = Math.ceil(Math.max(0, from) / step) * step; value <= to; value += step) values.push(value);
  return values;
}

/** A label is moved to stay inside [0, width], and is left out if it would then touch the one before it. */
export function tickLabels(values: number[], x: (value: number) => number, y: number, width: number): SVGElement[] {
  let taken = -Infinity;
  return values.flatMap((value) => {
    const text = grouped(value);
    const half = (DIGIT_WIDTH * text.length) / 2;
    const middle = clamp(x(value), half, width - half);
    if (middle - half < taken) return [];
    taken = middle + half + DIGIT_WIDTH;
    return [label(middle, y, 'middle', text)];
  });
}
