import { foldersAbove } from '../names/family.ts';
import { isNamedAsAnswer, kindOf, mayBeTest, mayPair } from '../names/kinds.ts';
import type { Reading } from '../reading.ts';
import { checkLimits } from './entry.ts';

const MOST_LINKS_IN_A_ROW = 8;

/**
 * Maps each link to its target file, or to undefined if it is broken. A link to a folder expands to the files in it.
 * Problem packages share tests between groups this way.
 */
export function followLinks(files: Set<string>, links: Map<string, string>): Map<string, string | undefined> {
  const folders = new Map<string, string[]>([...links.keys()].map((name) => [`${endOf(name, links)}/`, []]));
  for (const name of new Set([...files, ...links.keys()])) {
    for (const folder of foldersAbove(name)) folders.get(folder)?.push(name);
  }

  const targets = new Map<string, string | undefined>();
  let followed = 0;
  /** `name` is the path that leads to `entry`. `entered` lists the folders on the way, to detect cycles. */
  const follow = (name: string, entry: string, entered: string[]): void => {
    followed++;
    checkLimits({ entries: files.size + followed });
    const end = endOf(entry, links);
    const below = folders.get(`${end}/`) ?? [];
    if (end === '.' || entered.includes(`${end}/`)) return; // a loop, as on disk
    if (below.length === 0) targets.set(name, files.has(end) && !links.has(end) ? end : undefined);
    for (const each of below) {
      const between = foldersAbove(each).filter((folder) => folder.length > end.length);
      const isLoop = between.some((folder) => entered.includes(folder));
      if (!isLoop) follow(name + each.slice(end.length), each, [...entered, ...between]);
    }
  };
  for (const name of links.keys()) follow(name, name, foldersAbove(name));
  return targets;
}

/** Whether the target's reading also serves the link. How much of a file is read depends on its name. */
export function isEnoughFor(link: string, { glance, outcome, isCutShort }: Reading): boolean {
  if (!mayPair(link) && kindOf(link) !== 'other') return true;
  if (kindOf(link) === 'test' && !isNamedAsAnswer(link)) return outcome !== undefined;
  if (mayBeTest(link) && outcome && !('error' in outcome)) return true;
  if (isCutShort) return kindOf(link) === 'other';
  return glance !== undefined && (outcome !== undefined || !mayBeTest(link));
}

/** Where a path leads, through links at its end or among its folders. */
function endOf(name: string, links: Map<string, string>): string {
  let path = name;
  for (let hops = 0; hops < MOST_LINKS_IN_A_ROW; hops++) {
    const starts = [...path.matchAll(/\/|$/g)].map(({ index }) => path.slice(0, index));
    const link = starts.find((start) => links.has(start));
    if (link === undefined) break;
    path = links.get(link)?.replace(/\/$/, '') + path.slice(link.length);
  }
  return path;
}
