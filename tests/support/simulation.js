import { randomRoad, seeded } from '../../lib/core/suite/random.ts';

/** Drives one car second by second, straight from the problem's statement. */
function simulate({ t, green, offset, gaps }, start) {
  const stops = [];
  let now = start;
  for (let i = 0; i < green.length; i++) {
    if (i > 0) now += gaps[i - 1];
    const arrive = now;
    while ((now + offset[i]) % t >= green[i]) now++;
    if (now > arrive) stops.push({ light: i + 1, arrive, wait: now - arrive });
  }
  return { answer: now - start, start, stops };
}

/** Tries every start, and keeps the first of the best. */
export function bestBySimulation(road) {
  let best = simulate(road, 0);
  for (let start = 1; start < road.t; start++) {
    const trip = simulate(road, start);
    if (trip.answer < best.answer) best = trip;
  }
  return best;
}

/** Seeded roads that the simulation can solve. Short reds keep cars apart, so that the solver takes each of its paths. */
export function smallRoads(count) {
  const random = seeded(1);
  return Array.from({ length: count }, (_, i) => {
    const isLong = i % 4 === 0;
    const road = randomRoad(random, 1 + random(isLong ? 200 : 8), 2 + random(isLong ? 150 : 12));
    const longestRed = Math.min(road.t - 1, [road.t, 2, 6][i % 3]);
    return { ...road, green: road.green.map(() => road.t - 1 - random(longestRed)) };
  });
}
