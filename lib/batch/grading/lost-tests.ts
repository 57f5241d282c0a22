/**
 * A generator that crashes can leave "Segmentation fault" in "tests/02". By itself that file is no test. Only the tests
 * beside it, such as "tests/01", show that it was meant to be one, so it is found for a batch and not for a family.
 */
import { fileOf, folderOf, withoutGzip } from './names/family.ts';
import { kindOf } from './names/kinds.ts';
import { fold } from './names/letter-case.ts';

/** The "12" of "test12.txt", or the "1a" of "road.in.1a". */
const NUMBER = /\d+([a-z](?![a-z]))?/g;

/** What the names of a numbered series share: "tests/0" for "tests/02". A name that ends in ".in" is never lost. */
export function seriesOf(name: string): string | undefined {
  if (kindOf(name) !== 'maybe-test') return undefined;
  const file = fold(fileOf(withoutGzip(name)));
  return /\d/.test(file) ? folderOf(name) + file.replace(NUMBER, '0') : undefined;
}

/** The names of the skipped files that belong to one of `series`, which are those of a batch's tests. */
export function lostAmong(skipped: { name: string; reason: string }[], series: Set<string>): string[] {
  return skipped.filter((file) => series.has(seriesLosing(file) ?? '')).map(({ name }) => name);
}

/** The series that a skipped file would be a lost test of, if some test belongs to that series. */
export function seriesLosing({ name, reason }: { name: string; reason: string }): string | undefined {
  return reason === 'not-a-test' ? seriesOf(name) : undefined;
}
