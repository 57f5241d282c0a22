import { LFS_ADVICE } from '../../core/input/errors.ts';
import { seriesLosing } from './lost-tests.ts';
import { OPENED_ARCHIVES } from './names/kinds.ts';
import { byKey } from './names/letter-case.ts';

/** How many entries a list keeps in a report or a summary. */
export const LIST_LIMIT = 1000;

/** The reasons that are warnings, since the file may have been meant for grading. Each says what to do. */
export const SUSPICIOUS = {
  'answer-without-test':
    'The file looks like an answer, but no test was checked against it. Name it after its test, as 1.ans for 1.in, or remove it.',
  'looks-like-a-test':
    'The file starts like a test, but is not named as one, so it was not graded. End its name in .in.',
  'unopened-archive': `The archive was not opened. Unpack it, or give it as a zip or tar whose name ends in ${OPENED_ARCHIVES}, and that is not inside another archive.`,
  wrapped:
    'The file was uploaded as a form or a JSON string, so it was not graded. Send its bytes alone, as curl -T does.',
  'lfs-pointer': LFS_ADVICE,
  unreadable:
    'It could not be examined, so it may hold tests or answers. It is a broken link, a damaged file, or not ours to read: mend it, or remove it.',
  'hidden-by-loose-file':
    "The test's answer is not stored, because a loose file in a folder of the archive's name has the same answer name. Rename or remove the folder or the archive, and regrade.",
} as const;

export type Suspicion = keyof typeof SUSPICIOUS;
export type Reason = Suspicion | 'duplicate-answer' | 'link-target' | 'not-a-test' | 'bad-on-purpose' | 'ignored';

export interface Skipped {
  name: string;
  reason: Reason;
}

/** The files that are neither a test nor some test's expected answer. */
export interface Leftovers {
  skippedCount: number;
  /** The first LIST_LIMIT of them: warnings first, and then any that may be lost tests. */
  skippedFiles: Skipped[];
}

export const SUSPICIONS = Object.keys(SUSPICIOUS) as Suspicion[];

export function isSuspicious(file: Skipped): file is Skipped & { reason: Suspicion } {
  return file.reason in SUSPICIOUS;
}

export function leftovers(files: Skipped[], skippedCount = files.length): Leftovers {
  const ranked = files.map((file) => ({ file, rank: rankOf(file) }));
  ranked.sort((a, b) => a.rank - b.rank || byKey(a.file.name, b.file.name));
  return { skippedCount, skippedFiles: ranked.slice(0, LIST_LIMIT).map(({ file }) => file) };
}

function rankOf(file: Skipped): number {
  if (isSuspicious(file)) return SUSPICIONS.indexOf(file.reason);
  return seriesLosing(file) === undefined ? SUSPICIONS.length + 1 : SUSPICIONS.length;
}

export function allLeftovers(parts: Leftovers[]): Leftovers {
  const total = parts.reduce((sum, { skippedCount }) => sum + skippedCount, 0);
  return leftovers(
    parts.flatMap(({ skippedFiles }) => skippedFiles),
    total,
  );
}
