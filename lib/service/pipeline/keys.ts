import { createHash } from 'node:crypto';
import { anyOf } from '../../base/patterns.ts';
import { foldersAbove } from '../../batch/grading/names/family.ts';
import { isArchive } from '../../batch/grading/names/kinds.ts';
import { InputError } from '../../core/input/errors.ts';

export const MAX_KEY_BYTES = 1024;
export const ANSWERS = 'answers/';
export const RESULTS = 'results/';
export const ARCHIVES = 'archives/';
export const CHANGES = 'changes/';
/** The longest input whose result key fits. Its answer key is always shorter. */
const LONGEST_TEST = MAX_KEY_BYTES - `${RESULTS}.json`.length;
/** How much of an unusable name its result key keeps. */
const KEPT_BYTES = 900;
/** An archive's name must fit untruncated in the keys of its entries. */
const LONGEST_ARCHIVE = KEPT_BYTES - 1;

/** The ".." of "a.zip/../x.in". */
const CLIMBS = /(?<=[/\\])\.\.([/\\]|$)|^\.\.\//;
/** The second slash of "a.zip//etc/x.in", or the drive of "a.zip/C:\x.in". */
const ABSOLUTE_IN_ARCHIVE = /(?<=\.(zip|tar|gz|tgz)\/)([/\\]|[a-z]:[/\\])/;
const UNSAFE = anyOf([CLIMBS, /\0/, ABSOLUTE_IN_ARCHIVE], 'i');

/** The end of a result's key that does not spell out its input's name. */
const HASHED = /~[\da-f]{16}\.json$/;

export function answerKey(answerName: string): string {
  return ANSWERS + answerName;
}

/** Where an archive's summary is kept together with all of its results. Only an archive that `vetName` passes has one. */
export function documentKey(archive: string): string {
  return `${ARCHIVES}${archive}.json`;
}

/** A name that is too long, or could escape its folder, is cut to its safe prefix, and a hash is appended. */
export function resultKey(input: string): string {
  const unsafeAt = input.search(UNSAFE);
  if (unsafeAt < 0 && Buffer.byteLength(input) <= LONGEST_TEST) return `${RESULTS}${input}.json`;
  const safe = unsafeAt < 0 ? input : input.slice(0, unsafeAt);
  const { read } = new TextEncoder().encodeInto(safe, new Uint8Array(KEPT_BYTES));
  return `${RESULTS}${safe.slice(0, read)}~${createHash('sha256').update(input).digest('hex').slice(0, 16)}.json`;
}

/** How the name of a run or a record starts, so that names sort by time. */
export function timeInKey(time: Date): string {
  return time.toISOString().replace(/[-:.]/g, '');
}

/** The answer name in an answer's key, or the input's name in the key of a result or a document. */
export function nameIn(key: string): string {
  const name = key.slice(key.indexOf('/') + 1);
  return key.startsWith(ANSWERS) ? name : name.replace(/\.json$/, '');
}

/** For a result's key that was cut off, the start of the name that it kept. For any other key, undefined. */
export function keptPartOf(key: string): string | undefined {
  return key.startsWith(RESULTS) && HASHED.test(key) ? key.slice(RESULTS.length).replace(HASHED, '') : undefined;
}

/** The folders of a path that are named as archives: "r/a.zip/1.in" has "r/a.zip". */
export function archivesAbove(path: string): string[] {
  return foldersAbove(path)
    .map((folder) => folder.slice(0, -1))
    .filter(isArchive);
}

export function vetName(input: string, kind: 'test' | 'archive' = 'test'): InputError | undefined {
  if (input.split('/').includes('..')) {
    return new InputError(
      'unsafe-name',
      'The name has "..", so its answer could be downloaded to the wrong folder. Rename it.',
    );
  }
  const size = Buffer.byteLength(input);
  const limit = kind === 'test' ? LONGEST_TEST : LONGEST_ARCHIVE;
  if (size <= limit) return undefined;
  const message = `The name takes ${size} bytes, and output keys leave room for ${limit}. Shorten it.`;
  return new InputError('name-too-long', message);
}
