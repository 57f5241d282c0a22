import { grouped } from '../../../base/counts.ts';
import { printError } from './exit.ts';

export interface Progress {
  advance(by?: number): void;
  set(done: number, total: number): void;
  /** Shows what is in progress. */
  note(text: string): void;
  relabel(label: string): void;
}

interface Task {
  label: string;
  /** 0 where it is not known. */
  total?: number;
  unit?: 'bytes';
  /** Whether to print a periodic progress line when standard error is not a terminal. */
  logged?: boolean;
}

const LOG_EVERY_MS = 10_000;
const DRAW_EVERY_MS = 100;
const BAR_WIDTH = 20;
const CLEAR_LINE = '\r\x1b[K';

let timer: NodeJS.Timeout | undefined;
let isBarShown = false;

export function stopProgress(): void {
  clearInterval(timer);
  clearBar();
}

/** Prints a line of its own on standard error, above any bar. */
export function printAboveBar(line: string): void {
  clearBar();
  printError(line);
}

function clearBar(): void {
  if (isBarShown) process.stderr.write(CLEAR_LINE);
  isBarShown = false;
}

/** Runs `work` with a progress bar on standard error, if that is a terminal. Clears the bar afterwards. */
export async function withProgress<T>(
  { label, total = 0, unit, logged }: Task,
  work: (progress: Progress) => Promise<T>,
): Promise<T> {
  const began = Date.now();
  let done = 0;
  let note = '';
  const figures = (): string => {
    const count = unit ? `${Math.floor((100 * done) / total)}%` : `${grouped(done)} of ${grouped(total)}`;
    return [total > 0 && count, `${Math.floor((Date.now() - began) / 1000)} s`, note].filter(Boolean).join(', ');
  };
  const onTerminal = process.stderr.isTTY && process.env.TERM !== 'dumb';
  let drawn = 0;
  const draw = (): void => {
    const filled = '='.repeat(Math.round(BAR_WIDTH * Math.min(1, done / total) || 0));
    const line = `${label} ${total > 0 ? `[${filled.padEnd(BAR_WIDTH, '-')}] ` : ''}${figures()}`;
    process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
    isBarShown = true;
    drawn = Date.now();
  };
  if (onTerminal) {
    draw();
    timer = setInterval(draw, DRAW_EVERY_MS);
  } else if (logged) {
    timer = setInterval(() => printAboveBar(`${label}: ${figures()}`), LOG_EVERY_MS);
  }
  try {
    return await work({
      relabel(text: string): void {
        label = text;
      },
      advance(by = 1): void {
        done += by;
        // Work that never yields would keep the timer from firing.
        if (onTerminal && Date.now() - drawn > DRAW_EVERY_MS) draw();
      },
      set(now: number, all: number): void {
        done = now;
        total = all;
      },
      note(text: string): void {
        note = text;
      },
    });
  } finally {
    stopProgress();
  }
}
