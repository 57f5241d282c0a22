import { counted } from '../../../base/counts.ts';
import type { Solution } from '../../../core/solve.ts';

/** The best trip in words: its start, and its first stops. */
export function tripLines({ start, moving, waiting, stops = [] }: Solution, most = Infinity): string[] {
  const waits = stops.length === 0 ? 'never wait' : `wait for ${waiting} s at ${counted(stops.length, 'light')}`;
  return [
    `Start at ${start}. Drive for ${moving} s, and ${waits}.`,
    ...stops.slice(0, most).map(({ light, arrive, wait }) => `Light ${light}: arrive at ${arrive}, wait ${wait} s.`),
    ...(stops.length > most ? [`And ${counted(stops.length - most, 'more stop')}.`] : []),
  ];
}
