import { counted } from '../../base/counts.ts';
import { excerpt } from '../../base/quoting.ts';
import { lostAmong, seriesOf } from './lost-tests.ts';
import { archiveAround, isPartOfSplitZip, SPLIT_ADVICE } from './names/kinds.ts';
import { naturally } from './names/letter-case.ts';
import { LIST_LIMIT, type Skipped, SUSPICIONS, SUSPICIOUS, type Suspicion } from './skipped.ts';

/** Something about a batch as a whole that may be a mistake, and what to do. */
export interface BatchWarning {
  code: Suspicion | 'lost-test' | 'missing-answers' | 'text-in-answer';
  message: string;
  /** For 'lost-test', the skipped files that it is about. */
  files?: string[];
}

/** The tests that a warning about expected answers is about. */
export interface AnswerWarning {
  code: 'missing-answers' | 'text-in-answer';
  count: number;
  /** At most LIST_LIMIT of them. */
  tests: string[];
}

/** Where the files are. A bucket holds many batches. */
export type Store = 'disk' | 'bucket';

/** How many tests are alike in some way, and the first of them. */
interface Examples {
  count: number;
  first: string;
}

/** Whether a test's batch has answers is known only at the end, so more names are kept than are listed. */
const MOST_KEPT = 100_000;
const TWO_SPELLINGS =
  'Unicode has two spellings of a letter such as "é", and a bucket pairs loose files only if both use the same one: push them again, or upload an archive.';
const MISNAMED: Suspicion[] = ['answer-without-test', 'looks-like-a-test'];
const BACKSLASHES =
  'A name with backslashes is one file, and not a path. Upload or unpack it again, with "/" between its folders.';

/** Collects warnings about a batch as its tests are added. Its memory does not grow with a large batch. */
export class BatchWarnings {
  readonly #store: Store;
  /** The batches in which some test has an expected answer. */
  readonly #answered = new Set<string>();
  /** For each batch, the tests that have none. */
  readonly #unanswered = new Map<string, Examples>();
  #withText: Examples | undefined;
  readonly #solvedNames: string[] = [];
  readonly #withTextNames: string[] = [];
  /** The first MOST_KEPT numbered series that have a test. */
  readonly #series = new Set<string>();

  constructor(store: Store) {
    this.#store = store;
  }

  /** A test in `justAnswered` was graded without an expected answer, but has one now, which matches. */
  add(input: string, graded: string, warningCodes: string[] = [], justAnswered?: Set<string>): void {
    const verdict = justAnswered?.has(input) ? 'match' : graded;
    const batch = this.#batchOf(input);
    const series = verdict === 'skipped' ? undefined : seriesOf(input);
    if (series !== undefined && this.#series.size < MOST_KEPT) this.#series.add(series);
    const one = { count: 1, first: input };
    if (verdict === 'solved') this.#unanswered.set(batch, merged(this.#unanswered.get(batch), one));
    if (verdict === 'match' || verdict === 'mismatch') this.#answered.add(batch);
    if (verdict === 'solved' && this.#solvedNames.length < MOST_KEPT) this.#solvedNames.push(input);
    if (!warningCodes.includes('text-in-answer')) return;
    this.#withText = merged(this.#withText, one);
    if (this.#withTextNames.length < LIST_LIMIT) this.#withTextNames.push(input);
  }

  aboutAnswers(): AnswerWarning[] {
    const unanswered = this.#solvedNames.filter((input) => this.#answered.has(this.#batchOf(input)));
    const all: AnswerWarning[] = [
      { code: 'missing-answers', count: this.#missing()?.count ?? 0, tests: unanswered.slice(0, LIST_LIMIT) },
      { code: 'text-in-answer', count: this.#withText?.count ?? 0, tests: this.#withTextNames },
    ];
    return all.filter(({ count }) => count > 0);
  }

  list(skipped: Skipped[]): BatchWarning[] {
    const warnings = skippedWarnings(skipped, this.#store);
    const lost = lostAmong(skipped, this.#series);
    if (lost.length > 0) {
      const message = `${excerpt(lost.sort(naturally)[0], 200)} is numbered like the tests beside it, but holds no test, so it was not graded. If its generator failed, make it again. Otherwise rename or remove it.`;
      warnings.push({ code: 'lost-test', message, files: lost });
    }
    const missing = this.#missing();
    if (missing) {
      const message = `There is no expected answer for ${described(missing)}, though other tests of the batch have one. Check that none is missing or misnamed.`;
      warnings.push({ code: 'missing-answers', message });
    }
    if (this.#withText) {
      const message = `There is text above the number in the expected answer of ${described(this.#withText)}. Remove it, since a judge may compare it too.`;
      warnings.push({ code: 'text-in-answer', message });
    }
    return warnings;
  }

  #missing(): Examples | undefined {
    let missing: Examples | undefined;
    for (const [batch, examples] of this.#unanswered) {
      if (this.#answered.has(batch)) missing = merged(missing, examples);
    }
    return missing;
  }

  /** Each archive is a batch. In a bucket, so is the rest of each folder at its top. */
  #batchOf(input: string): string {
    const archive = archiveAround(input);
    if (archive !== undefined) return archive;
    return this.#store === 'bucket' ? input.slice(0, input.indexOf('/') + 1) : '';
  }
}

/** The names of the skipped files that a warning is about. */
export function filesWarnedOf({ code, files }: Pick<BatchWarning, 'code' | 'files'>, skipped: Skipped[]): string[] {
  return files ?? skipped.filter(({ reason }) => reason === code).map(({ name }) => name);
}

function skippedWarnings(skipped: Skipped[], store: Store): BatchWarning[] {
  return SUSPICIONS.flatMap((code) => {
    const files = skipped.filter(({ reason }) => reason === code);
    return files.length > 0 ? { code, message: adviceOn(code, files, store) } : [];
  });
}

/** What to do about files that were skipped for this reason. */
export function adviceOn(reason: Suspicion, files: Skipped[], store: Store = 'disk'): string {
  if (reason === 'unopened-archive' && files.some(({ name }) => isPartOfSplitZip(name))) {
    return `${SUSPICIOUS[reason]} Some of these are parts of a split archive. ${SPLIT_ADVICE}`;
  }
  const windowsPaths = MISNAMED.includes(reason) ? files.filter(({ name }) => name.includes('\\')).length : 0;
  if (windowsPaths > 0) return windowsPaths === files.length ? BACKSLASHES : `${SUSPICIOUS[reason]} ${BACKSLASHES}`;
  const mayDifferByUnicodeForm =
    store === 'bucket' && reason === 'answer-without-test' && files.some(({ name }) => hasTwoSpellings(name));
  return mayDifferByUnicodeForm ? `${SUSPICIOUS[reason]} ${TWO_SPELLINGS}` : SUSPICIOUS[reason];
}

function hasTwoSpellings(name: string): boolean {
  return name.normalize('NFC') !== name.normalize('NFD');
}

function merged(a: Examples | undefined, b: Examples): Examples {
  if (!a) return b;
  return { count: a.count + b.count, first: naturally(a.first, b.first) <= 0 ? a.first : b.first };
}

function described({ count, first }: Examples): string {
  return `${counted(count, 'test')}, ${count > 1 ? 'such as ' : ''}${excerpt(first, 200)}`;
}
