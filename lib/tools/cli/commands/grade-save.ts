/** `grade --write` and `grade --update`. */
import { relative } from 'node:path';
import { counted, grouped } from '../../../base/counts.ts';
import { excerpt } from '../../../base/quoting.ts';
import type { Graded } from '../../../batch/grading/batch.ts';
import type { Verdict } from '../../../batch/grading/result.ts';
import { countUpdatedFiles, type ShownBatch, type UpdatedAnswer } from '../../../batch/report/row.ts';
import type { Scope } from '../../disk/answer-guard.ts';
import type { DiskBatch } from '../../disk/batch.ts';
import type { Effect } from '../../disk/folder-writer.ts';
import { linksAround } from '../../disk/links.ts';
import { planMissingAnswers } from '../../disk/missing-answers.ts';
import { type Left, planUpdates, type Update } from '../../disk/outdated-answers.ts';
import { placeOf } from '../../disk/paths.ts';
import { type Answer, type Fate, saveAnswers } from '../../disk/save-answers.ts';
import { printError, printErrorsAndWait, withOrderlyExit } from '../output/exit.ts';

interface SaveOptions {
  update?: boolean;
  ext?: string;
}

export interface Saved {
  /** The batch as it is afterwards. */
  graded: ShownBatch;
  updated: UpdatedAnswer[];
  /** Prints the last line, or throws what stopped the saving. The caller shows the results first in either case. */
  conclude(): void;
}

/** What has been done so far. */
interface Account {
  fates: [answer: Answer | Update, fate: Fate][];
  left: Left[];
  /** Sentences about the missing answers that were not even planned. */
  unplanned: string[];
}

/** Saves the answers of a graded batch. If that wrote anything, it grades the batch again, to show what is there now. */
export async function saveGraded(
  batch: DiskBatch,
  graded: ShownBatch,
  options: SaveOptions,
  gradeAgain: () => Promise<Graded>,
): Promise<Saved> {
  const account: Account = { fates: [], left: [], unplanned: [] };
  const faults: unknown[] = [];
  await planAndSave(batch, graded, options, account).catch((fault) => faults.push(fault));

  const saved = account.fates.filter(([, fate]) => fate.kind === 'saved').map(([answer]) => answer);
  const now = saved.length > 0 ? asShown(graded, await gradeAgain()) : graded;
  printLeft(account, now);
  const updated = saved
    .filter(isUpdate)
    .map(({ test, name, before, text }) => ({ input: test, key: name, before, after: Number(text) }));
  const conclude = (): void => {
    if (faults.length > 0) throw faults[0];
    const hadMissing = graded.results.some(({ verdict }) => verdict === 'solved');
    if (hadMissing || !options.update) printError(lastLine(account, countUpdatedFiles(updated)));
  };
  return { graded: now, updated, conclude };
}

async function planAndSave(batch: DiskBatch, graded: Graded, options: SaveOptions, account: Account): Promise<void> {
  const { updates, left } = await planUpdates(batch, options.update ? graded.results : []);
  const { answers: missing, unplanned } = await planMissingAnswers(batch, graded, options.ext);
  account.left = left;
  account.unplanned = unplanned;
  const answers = [...updates, ...missing];
  if (answers.length === 0) return;

  const told = new Set<string>();
  const linesFor = (answer: Answer, effect: Effect): string[] => {
    if (!isUpdate(answer) || told.has(answer.name)) return [];
    told.add(answer.name);
    return [updatedLine(answer, effect)];
  };
  const saving = { ...scopeOf(batch, options), folder: batch.root, linesFor, tell: printErrorsAndWait };
  await withOrderlyExit(async () => {
    for await (const fate of saveAnswers(answers, saving)) account.fates.push(fate);
  });
}

/** Only the tests at the path that the user gave may change their verdicts. */
function scopeOf({ root, files, relatives }: DiskBatch, { update }: SaveOptions): Scope {
  const named = new Set(files.map(({ path }) => placeOf(String(path))));
  const changeable: Verdict[] = update ? ['solved', 'mismatch'] : ['solved'];
  return {
    readers: [...files, ...relatives, ...linksAround(root)],
    mayChange: (test, verdict) => named.has(test) && changeable.includes(verdict),
  };
}

/** The new results, with the program's runs. A test that has only just got its answer is still called `solved`. */
function asShown(before: ShownBatch, now: Graded): ShownBatch {
  const earlier = new Map(before.results.map((result) => [result.input, result]));
  const justAnswered = new Set<string>();
  const results = now.results.map((result) => {
    const was = earlier.get(result.input);
    if (was?.verdict !== 'solved' || result.verdict !== 'match') return { ...result, run: was?.run };
    justAnswered.add(result.input);
    return was;
  });
  return { ...now, results, justAnswered };
}

function isUpdate(answer: Answer): answer is Update {
  return 'before' in answer;
}

function updatedLine({ name, before, text, link }: Update, effect: Effect): string {
  const change = `Updated ${quoted(name)} from ${before} to ${text.trim()}.`;
  if (link === undefined || effect === 'nothing') return change;
  return `${change} It was a link to ${quoted(link)}, and is now a file of its own.`;
}

function printLeft({ left, fates }: Account, now: ShownBatch): void {
  const results = new Map(now.results.map((result) => [result.input, result]));
  const unsaved = fates.flatMap(([answer, fate]): Left[] => {
    if (!isUpdate(answer) || fate.kind === 'saved') return [];
    const result = results.get(answer.test);
    // A copy stays whenever its original does, and the line about the original says why.
    const staysWithOriginal = result?.verdict === 'mismatch' && result.expected?.key !== answer.name;
    return staysWithOriginal ? [] : [{ name: answer.name, why: whyLeft(fate) }];
  });
  // A broken link is mended without being touched, if the answer that it leads to was missing and is now saved.
  const failing = new Set(
    now.results.filter(({ verdict }) => verdict !== 'match').map(({ expected }) => expected?.key),
  );
  const matching = new Set(now.results.map(({ expected }) => expected?.key).filter((key) => !failing.has(key)));
  const lines = [...left, ...unsaved]
    .filter(({ name }) => !matching.has(name))
    .map(({ name, why }) => `Left ${quoted(name)}: ${why}.`);
  for (const line of new Set(lines)) printError(line);
}

function whyLeft(fate: Exclude<Fate, { kind: 'saved' }>): string {
  if (fate.kind === 'failed') return fate.why;
  if (fate.test === undefined) return 'replacing it could change the verdict of another test';
  return `another test uses it too. That test is ${quoted(relative('.', fate.test))}`;
}

function lastLine({ fates, unplanned }: Account, updated: number): string {
  const missing = fates.filter(([answer]) => !isUpdate(answer));
  const written = missing.filter(([, fate]) => fate.kind === 'saved').length;
  const refused = missing.filter(([, fate]) => fate.kind === 'refused').map(([{ path }]) => path);
  const failed = missing.flatMap(([, fate]) => (fate.kind === 'failed' ? fate.why : []));
  const sentences = [
    `Wrote ${counted(written, 'answer file')}${updated > 0 ? `, and updated ${grouped(updated)}` : ''}.`,
  ];
  if (refused.length > 0) {
    sentences.push(`${counted(refused.length, 'answer')} not saved, since "${refused[0]}" could change a verdict.`);
  }
  if (failed.length > 0) sentences.push(`${counted(failed.length, 'answer')} not saved, since ${failed[0]}.`);
  return [...sentences, ...unplanned].join(' ');
}

function quoted(name: string): string {
  return excerpt(name, Infinity);
}
