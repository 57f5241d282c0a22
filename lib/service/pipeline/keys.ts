import { createHash } from 'node:crypto';
import { anyOf } from '../../base/patterns.ts';
import { InputError } from '../../core/input/errors.ts';

export const MAX_KEY_BYTES = 1024;
export const ANSWERS = 'answers/';
export const RESULTS = 'results/';
export const ARCHIVES = 'archives/';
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
