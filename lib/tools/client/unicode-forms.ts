/**
 * A letter such as "é" has two Unicode forms, NFC and NFD, which S3 treats as different keys. This renames each file to
 * the form that the bucket already uses for it, its family or its folder. New names get NFC.
 */

import { groupBy } from '../../base/lists.ts';
import { composedFamilyOf, familyOf, folderOf } from '../../batch/grading/names/family.ts';
import type { Bucket } from '../../service/storage/bucket.ts';
import { listUnderAnySpelling } from '../../service/storage/prefixes.ts';
import type { DiskFile } from '../disk/files.ts';
import { filesOf, type Selection } from './selection.ts';

export async function withStoredUnicodeForms(input: Bucket, selection: Selection): Promise<Selection> {
  const { prefix, subjects, answers, others, paired } = selection;
  const names = filesOf(selection).map(({ name }) => name);
  if (names.every((name) => name.normalize('NFC') === name.normalize('NFD'))) return selection;

  // The bucket's root may hold very many keys, so for a single file only those with its stem are listed.
  const stem = subjects.length === 1 ? subjects[0].name.split(/[./]/)[0] : '';
  const stored = (await listUnderAnySpelling(input, prefix || stem)).map(({ key }) => key);
  const storedFamilies = groupBy(stored, composedFamilyOf);
  const storedFolders = groupBy(stored, (key) => folderOf(key).normalize());
  const tests = new Set(subjects.map(({ name }) => name));

  const keys = new Map<string, string>();
  for (const [family, own] of groupBy(names, composedFamilyOf)) {
    const ownTests = own.filter((name) => tests.has(name));
    if (differOnlyByUnicodeForm(own, ownTests)) continue;
    const [first] = [...ownTests, ...own];
    const related = storedFamilies.get(family) ?? storedFolders.get(folderOf(first).normalize()) ?? [];
    const same = related.filter((key) => key.normalize() === first.normalize());
    const model = same.includes(first) ? first : (same[0] ?? related[0] ?? '');
    for (const name of own) keys.set(name, normalizedLike(model, name));
  }
  const keyOf = (name: string): string => keys.get(name) ?? name;
  const renamed = (files: DiskFile[]): DiskFile[] => files.map((file) => ({ ...file, name: keyOf(file.name) }));
  return {
    ...selection,
    subjects: renamed(subjects),
    answers: renamed(answers),
    others: renamed(others),
    paired: paired.map(keyOf),
  };
}

/** Whether files differ only in Unicode normalization, as Linux allows. Such files keep their separate names. */
function differOnlyByUnicodeForm(names: string[], tests: string[]): boolean {
  const composed = new Set(names.map((name) => name.normalize()));
  return composed.size < names.length || new Set(tests.map(familyOf)).size > 1;
}

function normalizedLike(model: string, name: string): string {
  const models = model.split('/');
  const steps = name.split('/').map((step, i) => {
    const like = models[i] ?? '';
    if (like.normalize() === step.normalize()) return like;
    return step.normalize(like === like.normalize() ? 'NFC' : 'NFD');
  });
  return steps.join('/');
}
