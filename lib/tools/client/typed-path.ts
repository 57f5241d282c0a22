/**
 * What a path that a user types means in the input bucket.
 *
 * - A leading "./" or ".\", which a shell's completion adds, is dropped.
 * - A path has several spellings, since a backslash may stand for a slash, and a letter such as "é" has two Unicode forms.
 * - `status` and `regrade` take a **prefix**. It matches the start of a name in any spelling, and may lead into an archive.
 * - `remove` takes a **whole name**, in one spelling only: the one that was typed, if that is stored.
 */
import { folderOf } from '../../batch/grading/names/family.ts';
import { isArchive, mayHaveResult } from '../../batch/grading/names/kinds.ts';
import { ANSWERS, ARCHIVES, archivesAbove, documentKey, RESULTS, resultKey } from '../../service/pipeline/keys.ts';
import type { Bucket, Buckets, Listed } from '../../service/storage/bucket.ts';
import { listUnderAnySpelling, storedSpellings } from '../../service/storage/prefixes.ts';

/** Such as "s3://bucket/". */
const ADDRESS = /^[a-z][a-z\d]*:\/\/[^/]*\/?/i;
/** Such as "", "/", "." and "./". */
const WHOLE_BUCKET = /^[./\\\s]*$/;

/** Drops the leading slashes and "./". */
export function relativePath(typed: string): string {
  const address = ADDRESS.exec(typed)?.[0];
  if (address) throw new Error(`A prefix is a path inside the stack's input bucket. Leave out "${address}".`);
  return typed.replace(/^(\.?[/\\])+/, '');
}

/** The prefix that was meant. It keeps a leading slash only if some key really starts so. */
export async function prefixFrom(input: Bucket, typed = ''): Promise<string> {
  const prefix = relativePath(typed);
  if (!prefix || !typed.startsWith('/')) return prefix;
  const { objects } = await input.page(typed, '', 1);
  return objects.length > 0 ? typed : prefix;
}

export function startsWithPrefix(name: string, prefix: string): boolean {
  return plain(name).startsWith(plain(prefix));
}

/** The keys of the stored archives that a prefix leads into. */
export async function archivesEnteredBy(input: Bucket, prefix: string): Promise<string[]> {
  const keys: string[] = [];
  for (const archive of archivesAbove(plain(prefix))) {
    for (const { key } of await listUnderAnySpelling(input, archive)) if (plain(key) === archive) keys.push(key);
  }
  return keys;
}

/** The folder that a prefix names or lies in, given the tests that it matched. An archive does not count as a folder. */
export function folderAt(prefix: string, tests: string[]): string {
  const [path = plain(prefix)] = archivesAbove(plain(prefix));
  const isFolder = !isArchive(path) && tests.every((test) => test.normalize().startsWith(`${path}/`));
  return isFolder ? `${path}/` : folderOf(path);
}

/**
 * Returns a function that shortens a path to its name within the folder that a prefix names or lies in. `paths` are all
 * that the prefix matched. The archive that a prefix leads into counts as a folder.
 */
export function namesBelow(prefix: string, paths: string[]): (path: string) => string {
  const isFolder = paths.every((path) => startsWithPrefix(path, `${prefix}/`));
  const depth = plain(prefix).split('/').length - (isFolder && prefix !== '' ? 0 : 1);
  return (path) => {
    const steps = path.split(/(?<=[/\\])/);
    // An archive that is pending, or cannot be read, is above the prefix that leads into it.
    return startsWithPrefix(path, prefix) ? steps.slice(depth).join('') : (steps.at(-1) ?? '');
  };
}

export function isWholeBucket(typed: string): boolean {
  return WHOLE_BUCKET.test(typed);
}

/**
 * The whole name that was meant, or "" for the whole bucket. A leading slash is never dropped, or a second run could take
 * "/a" for the folder "a". Outputs count as stored too, so that a second run finishes an interrupted one.
 */
export async function wholeNameFrom(buckets: Buckets, typed: string): Promise<string> {
  if (isWholeBucket(typed)) return '';
  const exact = typed.startsWith('/') ? typed : relativePath(typed);
  const spellings = new Set([exact, ...(await storedSpellings(buckets.input, exact))]);
  for (const top of [RESULTS, ANSWERS]) {
    for (const key of await storedSpellings(buckets.output, top + exact)) spellings.add(key.slice(top.length));
  }
  if (spellings.size === 1) return exact;
  for (const name of spellings) {
    if ((await inputsAt(buckets.input, name)).length > 0) return name;
    if ((await outputsAt(buckets.output, name)).length > 0) return name;
  }
  return exact;
}

/** The input keys that a whole name stands for. An archive's name means the archive, and with a slash, a real folder. */
export async function inputsAt(input: Bucket, name: string): Promise<string[]> {
  const file = isFolderName(name) ? [] : await objectAt(input, name);
  const below = isArchive(name) ? [] : await input.list(asFolder(name));
  return [...file, ...below].map(({ key }) => key);
}

/** A stored test or archive that the name may stand for, if its extension was left out. It looks at one page of keys. */
export async function withStoredExtension(input: Bucket, name: string): Promise<string | undefined> {
  const { objects } = await input.page(`${name}.`);
  return objects.map(({ key }) => key).find((key) => folderOf(key) === folderOf(name) && mayHaveResult(key));
}

/** The outputs whose keys have this whole name in them, whoever owns them. */
export async function outputsAt(output: Bucket, name: string): Promise<Listed[]> {
  const listings: Listed[][] = [];
  for (const top of [ANSWERS, RESULTS, ARCHIVES]) listings.push(await output.list(top + asFolder(name)));
  if (!isFolderName(name)) {
    listings.push(await objectAt(output, resultKey(name)));
    if (isArchive(name)) listings.push(await objectAt(output, documentKey(name)));
  }
  return listings.flat();
}

/** One spelling for all that a prefix may mean. */
function plain(path: string): string {
  return path.replaceAll('\\', '/').normalize();
}

function isFolderName(name: string): boolean {
  return name === '' || /[/\\]$/.test(name);
}

function asFolder(name: string): string {
  return isFolderName(name) ? name : `${name}/`;
}

async function objectAt(bucket: Bucket, key: string): Promise<Listed[]> {
  const { objects } = await bucket.page(key, '', 1);
  return objects.filter((object) => object.key === key);
}
