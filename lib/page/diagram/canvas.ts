import { grouped } from '../../base/counts.ts';
import { clamp } from '../dom.ts';
import { DIGIT_WIDTH } from './axis.ts';
import type { Frame } from './frame.ts';

export const TOP = 34;
const BOTTOM = 62;
/** The minimum width of the plot beside the labels. A narrower window clips it, so the scale never goes negative. */
const NARROWEST = 40;

/** From the frame to pixels, and back. */
export interface Canvas extends Frame {
  left: number;
  width: number;
  height: number;
  rowHeight: number;
  x(time: number): number;
  y(row: number): number;
  timeAt(x: number): number;
  rowAt(y: number): number;
}

export function canvasFor(frame: Frame, room: number): Canvas {
  const { lights, from, to } = frame;
  const left = Math.max(38, 12 + DIGIT_WIDTH * grouped(lights[lights.length - 1] + 1).length);
  const width = Math.max(room, left + NARROWEST);
  const rowHeight = lights.length > 6 ? 42 : 56;
  const height = TOP + BOTTOM + rowHeight * (lights.length - 1);
  return {
    ...frame,
    left,
    width,
    height,
    rowHeight,
    x: (time) => left + ((time - from) / (to - from)) * (width - left),
    y: (row) => height - BOTTOM - row * rowHeight,
    timeAt: (x) => from + ((x - left) / (width - left)) * (to - from),
    rowAt: (y) => clamp(Math.round((height - BOTTOM - y) / rowHeight), 0, lights.length - 1),
  };
}
