import { addAll, groupBy } from '../../base/lists.ts';
import { START_BYTES } from '../../batch/grading/file.ts';
import { familyOf } from '../../batch/grading/names/family.ts';
import { isArchive, mayHaveResult, mayPair } from '../../batch/grading/names/kinds.ts';
import { byKey } from '../../batch/grading/names/letter-case.ts';
import { MiB } from '../../core/input/limits.ts';
import { MOST_DEFLATED } from '../pipeline/archive-subject.ts';
import type { Listed } from '../storage/bucket.ts';

const SHARD_TESTS = 200;
const SHARD_FILES = 1000;
const SHARD_BYTES = 256 * MiB;
/** A gzipped test of random digits is a little under half its size. */
const GZIP_WEIGHT = 4;

/**
 * Cuts a stretch of a listing into shards, each in key order. A family stays in one shard, so that it is downloaded
 * once, though "out/1.txt" is listed far from "in/1.txt".
 */
export function shardsOf(objects: Listed[]): string[][] {
  const shards: Listed[][] = [];
  let tests = 0;
  let bytes = 0;
  for (const family of groupBy(objects, ({ key }) => subjectIdOf(key)).values()) {
    const ownTests = family.filter(({ key }) => mayHaveResult(key)).length;
    const ownBytes = family.reduce((sum, object) => sum + weightOf(object, ownTests > 0), 0);
    tests += ownTests;
    bytes += ownBytes;
    const last = shards.at(-1);
    if (last && tests <= SHARD_TESTS && bytes <= SHARD_BYTES && last.length + family.length <= SHARD_FILES) {
      addAll(last, family);
    } else {
      shards.push(family);
      tests = ownTests;
      bytes = ownBytes;
    }
  }
  return shards.map((shard) => shard.map(({ key }) => key).sort(byKey));
}

/** An id that the keys which are settled together share. */
export function subjectIdOf(key: string): string {
  return isArchive(key) ? key : familyOf(key);
}

/** How many bytes grading an object may have to read. That is only its start, unless it may be a test or a test's answer. */
function weightOf({ key, size }: Listed, familyHasTest: boolean): number {
  if (isArchive(key)) return size * MOST_DEFLATED;
  if (!familyHasTest || !mayPair(key)) return Math.min(size, START_BYTES);
  return /\.gz$/i.test(key) ? size * GZIP_WEIGHT : size;
}

/** The name sorts by `number` and ends in the test count, so that a listing alone shows a run's progress. */
export function shardName(number: number, keys: string[]): string {
  const tests = keys.filter(mayHaveResult).length;
  return `${String(number).padStart(6, '0')}-${tests}`;
}

/** An archive counts as one, since it has not been opened. */
export function testsInShards(names: Iterable<string>): number {
  let tests = 0;
  for (const name of names) tests += Number(/-(\d+)$/.exec(name)?.[1] ?? 0);
  return tests;
}
