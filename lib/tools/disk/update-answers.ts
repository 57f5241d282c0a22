import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { append } from '../../base/lists.ts';
import { excerpt } from '../../base/quoting.ts';
import { unpackedContent } from '../../batch/grading/file.ts';
import { isGzip } from '../../batch/grading/inflate.ts';
import type { Result } from '../../batch/grading/result.ts';
import type { Proved } from '../../core/proof/prove.ts';
import type { DiskBatch } from './batch.ts';
import type { DiskFile } from './files.ts';
import { hopsFrom } from './paths.ts';
import { provedAnswer } from './proved-answer.ts';
import { save } from './save.ts';

const EMPTY_OR_NEGATIVE = /^\s*(-\d+\s*)?$/;

/** Replaces the expected answers that mismatch, and returns the results as they then are. Tells of each file. */
export async function updateAnswers(
  batch: DiskBatch,
  results: Result[],
  tell: (line: string) => void,
): Promise<Result[]> {
  const onDisk = new Map([...batch.files, ...batch.relatives].map((file) => [file.name, file]));
  const inputs = new Set(results.map(({ input }) => input));
  const pathsOf = ({ expected }: Result): string[] => {
    const file = expected && onDisk.get(expected.key);
    return file ? hopsFrom(String(file.path)) : [];
  };
  /** The tests that read each path as their expected answer, directly or through links. */
  const readers = new Map<string, Result[]>();
  for (const result of results) for (const path of pathsOf(result)) append(readers, path, result);

  const updates = new Map<string, { file: DiskFile; old: string; proved: Proved }>();
  const updated = new Map<Result, Result>();
  for (const result of results) {
    const { input, verdict, expected, answer, sharesAnswerWith = [] } = result;
    if (!expected || verdict === 'match') continue;
    const leave = (why: string): void => tell(`Left ${excerpt(expected.key, 200)}: ${why}.`);
    const test = onDisk.get(input);
    const file = onDisk.get(expected.key);
    const [path] = pathsOf(result);
    const isDisputed = readers.get(path)?.some((other) => other.answer !== answer);
    if (verdict === 'invalid') leave('its test is invalid');
    else if (!test || !file) leave('it is in an archive');
    else if (!(await isEmptyOrInteger(file, result))) leave('it is neither empty nor one integer');
    else if (isDisputed || sharesAnswerWith.some((other) => !inputs.has(other))) leave('another test uses it too');
    else {
      updates.set(path, { file, old: expected.text || 'nothing', proved: await provedAnswer(test, result) });
      updated.set(result, { ...result, verdict: 'match', expected: { key: expected.key, text: String(answer) } });
    }
  }
  for (const [path, { file, old, proved }] of updates) {
    // A link is kept if its target is updated too.
    const isKeptLink = hopsFrom(path).some((hop) => hop !== path && updates.has(hop));
    if (!isKeptLink) save(path, await contentLike(file, proved));
    tell(`Updated ${excerpt(file.name, 200)} from ${old} to ${proved.answer}.`);
  }
  return results.map((result) => updated.get(result) ?? result);
}

async function isEmptyOrInteger(file: DiskFile, { expected, warnings = [] }: Result): Promise<boolean> {
  if (!expected?.problem) return !warnings.some(({ code }) => code === 'text-in-answer');
  // A result has only the start of a faulty answer, and nothing of one that cannot be read.
  if (!EMPTY_OR_NEGATIVE.test(expected.text)) return false;
  return EMPTY_OR_NEGATIVE.test(await text(unpackedContent(file)).catch(() => 'unreadable'));
}

/** Gzipped if the file is. An empty file goes by its name. */
async function contentLike(file: DiskFile, { answer }: Proved): Promise<string | Uint8Array> {
  let isGzipped = /\.gz$/i.test(file.name);
  for await (const head of file.open({ start: 0, end: 2 })) isGzipped = isGzip(head);
  return isGzipped ? gzipSync(`${answer}\n`) : `${answer}\n`;
}
