import { lstatSync, readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';

/** Each file's text, and each link's target. */
export function snapshot(top, folder = '') {
  const entries = readdirSync(join(top, folder)).flatMap((entry) => {
    const name = join(folder, entry);
    const stats = lstatSync(join(top, name));
    if (stats.isDirectory()) return [...snapshot(top, name)];
    return [
      [name, stats.isSymbolicLink() ? `-> ${readlinkSync(join(top, name))}` : readFileSync(join(top, name), 'utf8')],
    ];
  });
  return new Map(entries);
}

/** The seeds that SEEDS=7-9 asks for, or else the first `count`. */
export function chosenSeeds(count) {
  const [first, last] = process.env.SEEDS?.split('-').map(Number) ?? [1, count];
  return Array.from({ length: last - first + 1 }, (_, i) => first + i);
}
