/** The one way to disk for `--write`, `--update` and `--out`: guard the plan, write in turn, and tell of each file. */
import { lstatSync } from 'node:fs';
import { relative } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { IS_WINDOWS } from '../../base/platform.ts';
import { errorOf, unlessThrown } from '../../base/thrown.ts';
import { type Refusal, type Scope, wouldChangeVerdicts } from './answer-guard.ts';
import { type Effect, effectOf } from './folder-writer.ts';
import { identityOf } from './identity.ts';
import { hopsFrom, placeOf } from './paths.ts';
import { type Content, saveAnnounced } from './save.ts';

export interface Answer {
  /** Its test's name. */
  test: string;
  path: string;
  text: string;
  isGzipped?: boolean;
  /** What `versionAt` gave before the planner looked at the path. No other version is replaced. */
  seen: string | undefined;
}

/** What became of an answer. One that was saved has an effect, and one that the guard refused has a refusal. */
export type Fate =
  { kind: 'saved'; effect: Effect } | ({ kind: 'refused' } & Refusal) | { kind: 'failed'; why: string };

export interface Saving<A extends Answer> extends Scope {
  /** The folder that the answers' names are relative to. */
  folder: string;
  /** Called with the answers that passed the guard, before any is written. It may throw. */
  passed?(answers: A[]): void;
  /** The lines that tell the user of a file. */
  linesFor(answer: A, effect: Effect): string[];
  /** Resolves once the lines have left this process. */
  tell(lines: string[]): Promise<void>;
}

/** Error codes for a name that the file system rejects. Any other error, such as a full disk, affects every answer. */
const BAD_NAME_CODES = ['ENOENT', 'EINVAL', 'EILSEQ', 'ENAMETOOLONG', 'ENOTDIR', 'EEXIST', 'EISDIR'];
/** Windows treats "con.ans" as a device and "a:b" as a stream of "a", and drops a trailing dot or space. */
const NOT_ON_WINDOWS = /(^|\\)(con|prn|aux|nul|com\d|lpt\d) *($|[.\\])|[<>:"|?*]|[. ]($|\\)/i;

/** Thrown when a file is no longer the version that was to be replaced. */
class ChangedError extends Error {}

/** Changes whenever the file or link at a path does. Undefined if there is none. */
export function versionAt(path: string): string | undefined {
  const stats = unlessThrown(() => lstatSync(path, { bigint: true, throwIfNoEntry: false }));
  return stats && `${stats.ino}:${stats.size}:${stats.mtimeNs}`;
}

/**
 * Saves the answers, and yields each with its fate, so that a caller knows what was done even if a write throws.
 * If two are for the same file, the first is kept. Ctrl-C takes effect between files.
 */
export async function* saveAnswers<A extends Answer>(answers: A[], saving: Saving<A>): AsyncGenerator<[A, Fate]> {
  const refused = await wouldChangeVerdicts(answers, saving);
  const passed: A[] = [];
  for (const answer of answers) {
    const refusal = refused.get(answer.path);
    if (refusal) yield [answer, { kind: 'refused', ...refusal }];
    else passed.push(answer);
  }
  saving.passed?.(passed);

  const owners = new Map<string, Answer>();
  for (const answer of targetsFirst(passed)) {
    yield [answer, await saveUnlessBadlyNamed(answer, saving, owners)];
    await nextTurn();
  }
}

/**
 * A link comes after any of the answers that it leads to. If that gives it the right content, it has nothing to write, and
 * stays a link. Otherwise the order is kept.
 */
function targetsFirst<A extends Answer>(answers: A[]): A[] {
  const places = new Set(answers.map(({ path }) => placeOf(path)));
  return answers
    .map((answer) => ({ answer, depth: hopsFrom(answer.path).filter((hop) => places.has(hop)).length }))
    .sort((a, b) => a.depth - b.depth)
    .map(({ answer }) => answer);
}

async function saveUnlessBadlyNamed<A extends Answer>(
  answer: A,
  saving: Saving<A>,
  owners: Map<string, Answer>,
): Promise<Fate> {
  const badName: Fate = { kind: 'failed', why: `this disk cannot have a file named "${answer.path}"` };
  if (IS_WINDOWS && NOT_ON_WINDOWS.test(relative(saving.folder, answer.path))) return badName;
  try {
    return await saveOne(answer, saving, owners);
  } catch (error) {
    if (BAD_NAME_CODES.includes(errorOf(error).code ?? '')) return badName;
    if (error instanceof ChangedError)
      return { kind: 'failed', why: `"${answer.path}" was changed while this command ran` };
    throw error;
  }
}

/** `owners` has the answer that each file was given, by its identity, since a disk may treat two names as one. */
async function saveOne<A extends Answer>(answer: A, saving: Saving<A>, owners: Map<string, Answer>): Promise<Fate> {
  const { path, text, isGzipped, seen } = answer;
  const stats = lstatSync(path, { throwIfNoEntry: false });
  const owner = stats?.isFile() ? owners.get(identityOf(path, stats)) : undefined;
  if (owner && owner.text !== text) {
    return { kind: 'failed', why: `"${path}" is the file that has the answer of "${owner.test}"` };
  }
  const content = isGzipped ? gzipSync(text) : text;
  const effect = effectOf(path, content);
  const version = versionAt(path);
  if (effect !== 'nothing' && version !== seen) throw new ChangedError();
  const lines = saving.linesFor(answer, effect);
  // A hard-linked file is always rewritten, so that it no longer shares an identity with its other names.
  if (effect !== 'nothing' || (stats?.isFile() && stats.nlink > 1))
    await tellAndSave({ path, version }, content, lines, saving.tell);
  else await saving.tell(lines);
  if (lstatSync(path).isFile()) owners.set(identityOf(path), answer);
  return { kind: 'saved', effect };
}

/**
 * The lines go out just before the file is renamed into place. So if nobody reads them, the work waits, and however the
 * process ends, it has replaced no file that it did not name.
 */
async function tellAndSave(
  { path, version }: { path: string; version: string | undefined },
  content: Content,
  lines: string[],
  tell: Saving<Answer>['tell'],
): Promise<void> {
  let isTold = false;
  try {
    await saveAnnounced(path, content, async () => {
      await tell(lines);
      isTold = lines.length > 0;
      // That wait has no limit.
      if (versionAt(path) !== version) throw new ChangedError();
    });
  } catch (error) {
    if (isTold) await tell([`"${path}" could not be replaced after all, and is as it was.`]);
    throw error;
  }
}
