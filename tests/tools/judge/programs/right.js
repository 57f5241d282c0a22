const [n, t, ...rest] = require('node:fs').readFileSync('/dev/stdin', 'utf8').trim().split(/\s+/).map(Number);
const deep = (depth) => depth && 1 + deep(depth - 1);

function trip(start) {
  let clock = start;
  for (let i = 0; i < n; i++) {
    const second = (clock + rest[2 * i + 1]) % t;
    if (second >= rest[2 * i]) clock += t - second;
    clock += rest[2 * n + i] ?? 0;
  }
  return clock - start;
}

if (deep(200_000)) console.log(Math.min(...[...Array(t).keys()].map(trip)));
