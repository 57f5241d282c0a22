import { grouped } from '../../base/counts.ts';
import { shape } from '../dom.ts';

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

/** Keeps a centred label inside [0, width]. */
export function inside(x: number, text: string, width: number): number {
  const half = (DIGIT_WIDTH * text.length) / 2;
  return Math.max(half, Math.min(width - half, x));
}
