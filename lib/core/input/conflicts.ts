/** The lines that git puts around the two versions of a file that it could not merge. */
export const CONFLICT_START = '<<<<<<<';
export const CONFLICT_MARKER = /^(?:<{7}|\|{7}|={7}|>{7})(?: .*)?$/m;
export const CONFLICT_ADVICE = 'A merge in git left a conflict here. Resolve it.';

/** Whether a word is a conflict's marker. A conflict at the top of a file has its first marker taken for a title. */
export function marksConflict(word: string, title = ''): boolean {
  return word === CONFLICT_START || (title.startsWith(CONFLICT_START) && CONFLICT_MARKER.test(word));
}
