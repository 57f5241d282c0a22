import { type PathLike, realpathSync, type Stats, statSync } from 'node:fs';

/**
 * An id shared by every path to one file or folder. NTFS's ids exceed 2^53, where doubles collide, and some network
 * drives give every file the id 0.
 */
export function identityOf(path: PathLike, stats: Stats = statSync(path)): string {
  if (stats.ino === 0) return realpathSync.native(path);
  const isExact = Number.isSafeInteger(stats.ino) && Number.isSafeInteger(stats.dev);
  const { dev, ino } = isExact ? stats : statSync(path, { bigint: true });
  return `${dev}:${ino}`;
}
