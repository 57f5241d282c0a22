import { addAll } from '../../base/lists.ts';
import { byKey } from '../../batch/grading/names/letter-case.ts';
import type { Bucket, Listed, Page } from './bucket.ts';

/**
 * Lists every key that a typed prefix may mean, in key order. A backslash may stand for a slash, and a letter such as
 * "é" may be stored as NFC (usual on Linux) or NFD (macOS).
 */
export async function* pagesUnderAnySpelling(bucket: Bucket, typed: string): AsyncGenerator<Page> {
  const prefixes = await storedSpellings(bucket, typed);
  for (const prefix of prefixes) {
    for await (const { objects, more } of bucket.pages(prefix))
      yield { objects, more: more || prefix !== prefixes.at(-1) };
  }
}

export async function listUnderAnySpelling(bucket: Bucket, typed: string): Promise<Listed[]> {
  const objects: Listed[] = [];
  for await (const page of pagesUnderAnySpelling(bucket, typed)) addAll(objects, page.objects);
  return objects;
}

/** Returns at least one prefix. It expands a segment at a time, dropping variants that no key starts with. */
export async function storedSpellings(bucket: Bucket, typed: string): Promise<string[]> {
  let starts = [''];
  for (const step of typed.split(/([/\\])/)) {
    const spellings = step === '\\' ? ['/', '\\'] : [...new Set([step, step.normalize('NFC'), step.normalize('NFD')])];
    starts = starts.flatMap((start) => spellings.map((spelling) => start + spelling));
    if (spellings.length === 1) continue;
    const stored: string[] = [];
    for (const start of starts) {
      if ((await bucket.page(start, '', 1)).objects.length > 0) stored.push(start);
    }
    if (stored.length === 0) return [typed];
    starts = stored;
  }
  return starts.sort(byKey);
}
