import { styleText } from 'node:util';
import { grouped } from '../../../base/counts.ts';

export const FAILURES = ['mismatch', 'invalid', 'failed', 'pending', 'WA', 'TLE', 'MLE', 'RE', 'CE'];

/** Colours a verdict, on a terminal. */
export function paint(text: string): string {
  if (!process.stdout.isTTY || process.env.NO_COLOR || process.env.TERM === 'dumb') return text;
  if (FAILURES.includes(text.trim())) return styleText('red', text);
  return ['match', 'AC'].includes(text.trim()) ? styleText('green', text) : text;
}

/** "3 AC, 1 WA". */
export function tally(counts: [verdict: string, count: number][], style: (verdict: string) => string = paint): string {
  return counts.flatMap(([name, count]) => (count > 0 ? `${grouped(count)} ${style(name)}` : [])).join(', ');
}
