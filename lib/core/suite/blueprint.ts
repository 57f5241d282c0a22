import type { Road } from '../solver/road.ts';

/** A road described by phases, which decide the waiting whatever the gaps are. */
export interface Blueprint {
  n: number;
  t: number;
  /** Light i's green time, and the phase of a car that reaches it just as it turns green. */
  light(i: number): [green: number, opens: number];
  gap(i: number): number;
}

export function buildRoad({ n, t, light, gap }: Blueprint): Road {
  const road = { t, green: new Int32Array(n), offset: new Int32Array(n), gaps: new Int32Array(n - 1) };
  let driven = 0;
  for (let i = 0; i < n; i++) {
    const [green, opens] = light(i);
    road.green[i] = green;
    road.offset[i] = (t - ((opens + driven) % t)) % t;
    if (i < n - 1) {
      road.gaps[i] = gap(i);
      driven = (driven + road.gaps[i]) % t;
    }
  }
  return road;
}

/** Each light's opening phase, as a Blueprint would give it. */
export function openingsOf({ t, offset, gaps }: Road): number[] {
  let driven = 0;
  return Array.from(offset, (seconds, i) => {
    if (i > 0) driven = (driven + gaps[i - 1]) % t;
    return (t - ((seconds + driven) % t)) % t;
  });
}
