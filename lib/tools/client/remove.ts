/** Removes inputs with their outputs, while the service may be at work on them. docs/architecture.md has the argument. */
import { mapLimited } from '../../base/concurrency.ts';
import { addAll } from '../../base/lists.ts';
import { folderOf } from '../../batch/grading/names/family.ts';
import { isArchive, mayHaveResult } from '../../batch/grading/names/kinds.ts';
import { Finder } from '../../service/pipeline/finder.ts';
import { ANSWERS, archivesAbove } from '../../service/pipeline/keys.ts';
import { etagsOf } from '../../service/pipeline/listing.ts';
import { deleteVersion, REQUESTS_AT_ONCE } from '../../service/pipeline/outputs.ts';
import { keysNamedAfter, ownersAmong } from '../../service/pipeline/ownership.ts';
import { type Bucket, type Buckets, MOST_TRIES } from '../../service/storage/bucket.ts';
import { possibleOwnersOf, testsNamedBy } from './orphans.ts';
import { deleteKeys } from './push.ts';
import { formerNeighboursOf, sourcesOfEach, storedGrades } from './results.ts';
import { StackError } from './stack-error.ts';
import { outputsAt } from './typed-path.ts';

/** What the user is shown, and asked about. */
export interface Removal {
  /** A whole name, or "" for the whole bucket. */
  name: string;
  /** With --orphans there are none. */
  inputs: string[];
  /** The answers come first. */
  outputs: string[];
  /** The inputs, and any that an interrupted run deleted from below a stored archive's name. */
  leaving: string[];
}

export interface Removed {
  outputs: string[];
  /** The tests and archives that are in the bucket now, and lack an output that was removed. */
  toRegrade: string[];
}

interface RemovalOptions {
  /** Leaves an output that the plan does not name, even if nothing owns it now. */
  onlyPlanned?: boolean;
  /** Called with the key of each output once it has been deleted. */
  onRemoved?(key: string): void;
}

/** An output's key, and the version that was listed. */
type Version = [key: string, etag: string];

export async function planRemoval(buckets: Buckets, name: string, inputs: string[]): Promise<Removal> {
  const leaving = [...inputs];
  for (const archive of await storedArchivesAbove(buckets.input, name)) {
    addAll(leaving, await formerNeighboursOf(buckets, archive));
  }
  const listed = await listOutputs(buckets.output, name, inputs);
  const deleted = new Set(inputs);
  const present = await possibleOwnersOf(buckets.input, listed.map(keyOf));
  const staying = present.filter((key) => !deleted.has(key));
  return { name, inputs, leaving, outputs: leftBehind(listed, staying, leaving).map(keyOf) };
}

export async function remove(buckets: Buckets, plan: Removal, options: RemovalOptions = {}): Promise<Removed> {
  if (plan.outputs.length > 0) await checkMayDelete(buckets.output, folderOf(plan.outputs[0]));
  // Tests go before their expected answers, whose deletion would otherwise have them graded again.
  const tests = plan.inputs.filter(mayHaveResult);
  const otherFiles = plan.inputs.filter((key) => !mayHaveResult(key));
  await deleteKeys(buckets.input, tests);
  await deleteKeys(buckets.input, otherFiles);
  const outputs = await removeOutputs(buckets, plan, options);
  return { outputs, toRegrade: await ownersInNeed(buckets, plan.name, outputs) };
}

/** Lists again, since the buckets may have changed while the user was being asked. Returns the keys that it deleted. */
async function removeOutputs(
  { input, output }: Buckets,
  plan: Removal,
  { onlyPlanned, onRemoved }: RemovalOptions,
): Promise<string[]> {
  const planned = new Set(plan.outputs);
  const removed = new Set<string>();
  const deleteAll = async (versions: Version[]): Promise<boolean> => {
    const outcomes = await mapLimited(versions, REQUESTS_AT_ONCE, async ([key, etag]) => {
      if (!(await deleteVersion(output, key, etag))) return false;
      removed.add(key);
      onRemoved?.(key);
      return true;
    });
    return outcomes.every(Boolean);
  };

  for (let pass = 1; pass <= MOST_TRIES; pass++) {
    const listed = await listOutputs(output, plan.name, plan.inputs);
    const wanted = onlyPlanned ? listed.filter(([key]) => planned.has(key)) : listed;
    const orphans = leftBehind(wanted, await possibleOwnersOf(input, wanted.map(keyOf)), plan.leaving);
    const answers = orphans.filter(isAnswer);
    const others = orphans.filter((version) => !isAnswer(version));
    // Results go last, since they are how a second run finds the answers that an interrupted one left.
    if ((await deleteAll(answers)) && (await deleteAll(others))) return [...removed];
  }
  throw new Error('Some outputs kept changing while they were being removed. Run the same command again.');
}

/** The outputs under a name, and those that its inputs and former tests have elsewhere. The answers come first. */
async function listOutputs(output: Bucket, name: string, inputs: string[]): Promise<Version[]> {
  const under = new Map((await outputsAt(output, name)).map(({ key, etag }) => [key, etag]));
  const isElsewhere = (key: string): boolean => !under.has(key);
  const elsewhere = [...inputs, ...testsNamedBy([...under.keys()])].flatMap(keysNamedAfter).filter(isElsewhere);
  const all = [...under, ...(await etagsOf(output, elsewhere))];
  return [...all.filter(isAnswer), ...all.filter((version) => !isAnswer(version))];
}

/**
 * The outputs that are orphans when only the `staying` inputs are there. One that passes from a `leaving` input to the
 * archive above it goes too, since that archive did not write it.
 */
function leftBehind(outputs: Version[], staying: string[], leaving: string[]): Version[] {
  const ownerBefore = ownersAmong([...staying, ...leaving]);
  const ownerAfter = ownersAmong(staying);
  return outputs.filter(([key]) => {
    const owner = ownerAfter(key);
    return owner === undefined || (isArchive(owner) && owner !== ownerBefore(key));
  });
}

/**
 * A test that was uploaded again meanwhile may have been graded just before its outputs went. And an archive above the
 * name may have a test that a removed file was hiding.
 */
async function ownersInNeed(buckets: Buckets, name: string, removed: string[]): Promise<string[]> {
  const ownerOf = ownersAmong(await possibleOwnersOf(buckets.input, removed));
  const heirs = removed.flatMap((key) => ownerOf(key) ?? []);
  const owners = [...new Set([...heirs, ...(await storedArchivesAbove(buckets.input, name))])];
  const graded = await storedGrades(buckets, await sourcesOfEach(new Finder(buckets.input, owners), owners));
  return owners.filter((owner) => !graded.has(owner));
}

async function storedArchivesAbove(input: Bucket, name: string): Promise<string[]> {
  return [...(await etagsOf(input, archivesAbove(name))).keys()];
}

/** Deletes an object that is not there, to learn before anything is lost whether that would be refused. */
async function checkMayDelete(bucket: Bucket, folder: string): Promise<void> {
  try {
    // With a condition, a versioned bucket gets no delete marker.
    await bucket.deleteIfUnchanged(folder + crypto.randomUUID(), '0'.repeat(32));
  } catch (error) {
    if (error instanceof StackError && error.kind === 'denied') throw error;
  }
}

function keyOf([key]: Version): string {
  return key;
}

function isAnswer([key]: Version): boolean {
  return key.startsWith(ANSWERS);
}
