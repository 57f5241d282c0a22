/** Plans what `grade --update` replaces. */
import { isUtf8 } from 'node:buffer';
import { readlinkSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { groupBy } from '../../base/lists.ts';
import { unlessThrown } from '../../base/thrown.ts';
import { unpackedContent } from '../../batch/grading/file.ts';
import { isGzip } from '../../batch/grading/inflate.ts';
import { composedFamilyOf } from '../../batch/grading/names/family.ts';
import { goTogether } from '../../batch/grading/names/pairing.ts';
import type { Result } from '../../batch/grading/result.ts';
import { type Readings, sortFiles } from '../../batch/grading/sorting.ts';
import { CONFLICT_MARKER, CONFLICT_START } from '../../core/input/conflicts.ts';
import type { Glance } from '../../core/input/glance.ts';
import type { DiskBatch } from './batch.ts';
import type { DiskFile } from './files.ts';
import { readDiskFile } from './grade.ts';
import { provedAnswer } from './proved-answer.ts';
import { type Answer, versionAt } from './save-answers.ts';

/** An answer that is to replace the file `name` of the batch. */
export interface Update extends Answer {
  name: string;
  /** What the file holds now, in a word or two. */
  before: string;
  /** Where it leads, if it is a link. */
  link: string | undefined;
}

/** A file of the batch that stays as it is, though its test does not match. */
export interface Left {
  name: string;
  why: string;
}

const EMPTY_OR_INTEGER = /^\s*(-?\d+\s*)?$/;

/** An update for the expected answer of each mismatch, and for each copy of that answer, such as 1.out beside 1.ans. */
export async function planUpdates(batch: DiskBatch, results: Result[]): Promise<{ updates: Update[]; left: Left[] }> {
  const all = [...batch.files, ...batch.relatives];
  const onDisk = new Map(all.map((file) => [file.name, file]));
  const families = groupBy(all, ({ name }) => composedFamilyOf(name));
  const updates: Update[] = [];
  const left: Left[] = [];
  for (const result of results) {
    const { input, verdict, expected } = result;
    if (!expected || verdict === 'match') continue;
    const test = onDisk.get(input);
    const original = onDisk.get(expected.key);
    if (verdict === 'invalid') {
      left.push({ name: expected.key, why: 'its test is invalid' });
    } else if (!test || !original) {
      left.push({ name: expected.key, why: 'it is in an archive. Unpack the archive, and update the folder' });
    } else {
      const answer = `${(await provedAnswer(test, result)).answer}\n`;
      const others = (families.get(composedFamilyOf(input)) ?? []).filter((file) => file !== original);
      // The original goes last. If the command stops before it, the test is still a mismatch for the next run to mend.
      for (const file of [...(await copiesAmong(others, original, result)), original]) {
        const planned = await planUpdate(file, result, answer);
        if ('why' in planned) left.push(planned);
        else updates.push(planned);
      }
    }
  }
  return { updates, left };
}

/** The files that are named as this test's answer too, hold what its expected answer does, and serve no other test. */
async function copiesAmong(others: DiskFile[], original: DiskFile, { input, expected }: Result): Promise<DiskFile[]> {
  const named = others.filter(({ name }) => goTogether(input, name));
  if (named.length === 0) return [];
  const readings: Readings = new Map();
  for (const file of [original, ...others]) readings.set(file.name, await readDiskFile(file));
  const used = new Set([...sortFiles(readings).tests].flat());
  return named.filter(
    ({ name, fault }) => !fault && !used.has(name) && readings.get(name)?.glance?.expected.text === expected?.text,
  );
}

async function planUpdate(file: DiskFile, { input, expected }: Result, answer: string): Promise<Update | Left> {
  const { name } = file;
  if (!isUtf8(file.path)) return { name, why: 'its name is not in UTF-8. Rename it' };
  const path = String(file.path);
  const seen = versionAt(path);
  const { glance } = await readDiskFile(file);
  if (!glance || glance.expected.text !== expected?.text) return { name, why: 'it was changed while this command ran' };
  const before = await replaceableContent(file, glance);
  if (before === undefined) return { name, why: 'it is neither empty nor one integer' };
  const link = unlessThrown(() => readlinkSync(path));
  return { test: input, path, text: answer, isGzipped: await isGzipped(file), seen, name, before, link };
}

/** Describes what a file holds, unless that may be worth keeping. */
async function replaceableContent(file: DiskFile, { expected, titleLine }: Glance): Promise<string | undefined> {
  if (!expected.problem) return titleLine === undefined ? expected.text : undefined;
  // A glance has only the start of a faulty answer, and nothing of one that cannot be read.
  const isConflict = expected.text.startsWith(CONFLICT_START);
  if (!isConflict && !EMPTY_OR_INTEGER.test(expected.text)) return undefined;
  const whole = await text(unpackedContent(file)).catch(() => 'unreadable');
  const versions = isConflict ? whole.split(CONFLICT_MARKER) : [whole];
  if (!versions.every((version) => EMPTY_OR_INTEGER.test(version))) return undefined;
  return isConflict ? 'a merge conflict' : expected.text || 'nothing';
}

/** An empty file goes by its name. */
async function isGzipped(file: DiskFile): Promise<boolean> {
  for await (const head of file.open({ start: 0, end: 2 })) return isGzip(head);
  return /\.gz$/i.test(file.name);
}
