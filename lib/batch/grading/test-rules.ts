/** Which files of a family are tests. */
import { answerNameOf } from './names/answer-names.ts';
import { fileOf } from './names/family.ts';
import { isBadOnPurpose, isNamedAsAnswer, kindOf, mayBeTest } from './names/kinds.ts';
import { goTogether } from './names/pairing.ts';
import type { Reading } from './reading.ts';

/** A file of a family. */
export interface Member {
  name: string;
  reading: Reading;
}

interface Family {
  members: Member[];
  /** The members that are tests regardless of the other files. */
  plain: Member[];
}

/** A rule for a file that is named like a test but does not clearly hold one. The first rule that applies decides. */
interface TestRule {
  applies(file: Member, family: Family): boolean;
  isTest: boolean;
}

const RULES: TestRule[] = [
  { applies: isAnswerByContent, isTest: false },
  { applies: endsInDotIn, isTest: true },
  { applies: isAnswerOfPlainTest, isTest: false },
  { applies: isUnreadableOrCutOff, isTest: true },
  { applies: sharesAnswerWithPlainTest, isTest: false },
  { applies: isEmptyAnswer, isTest: false },
  { applies: isEmptyAndNumbered, isTest: true },
  { applies: hasAnswerOfItsOwn, isTest: true },
];

export function testsAmong(members: Member[]): string[] {
  const family = { members, plain: members.filter(isPlainlyTest) };
  const isBadTest = (file: Member): boolean =>
    mayBeTest(file.name) && (RULES.find(({ applies }) => applies(file, family))?.isTest ?? false);
  return members.filter((file) => family.plain.includes(file) || isBadTest(file)).map(({ name }) => name);
}

/** Whether a file is a test regardless of the other files. */
export function isPlainlyTest({ name, reading: { kind, glance } }: Member): boolean {
  if (kind === 'given') return true;
  if (!mayBeTest(name) || isBadOnPurpose(name)) return false;
  // Just two numbers under an answer's name may be a faulty answer, rather than a test that was cut off.
  return !glance || (glance.startsLikeTest && (glance.numbers > 2 || !isNamedAsAnswer(name)));
}

export function holdsInteger({ name, reading: { glance } }: Member): boolean {
  if (!glance || glance.expected.problem) return false;
  return glance.titleLine === undefined || isNamedAsAnswer(name);
}

/** "ans1.txt" holds 4, beside any "in1.txt". */
function isAnswerByContent(file: Member, { members }: Family): boolean {
  return holdsInteger(file) && isAnswerOfAny(members, file);
}

function endsInDotIn({ name }: Member): boolean {
  return kindOf(name) === 'test';
}

/** "ans1.txt" holds anything, beside an "in1.txt" that holds a test. */
function isAnswerOfPlainTest(file: Member, { plain }: Family): boolean {
  return plain.some(({ name }) => goTogether(name, file.name));
}

function isUnreadableOrCutOff({ reading: { glance } }: Member): boolean {
  return Boolean(glance?.unreadable || glance?.startsLikeTest);
}

/** "1.dat" holds prose, beside "1.in". */
function sharesAnswerWithPlainTest(file: Member, { plain }: Family): boolean {
  return plain.some(({ name }) => answerNameOf(name) === answerNameOf(file.name));
}

/** "out/07" is empty, beside "in/07". */
function isEmptyAnswer(file: Member, { members }: Family): boolean {
  return isEmptyAndNumbered(file) && isAnswerOfAny(members, file);
}

/** An empty "07" is a test that a generator failed to write, where an empty "notes.txt" is nothing. */
function isEmptyAndNumbered({ name, reading }: Member): boolean {
  return reading.glance?.expected.text === '' && isNumbered(name) && !isNamedAsAnswer(fileOf(name));
}

/** "input_validators/run" and "output_validators/run" are no such pair. */
function hasAnswerOfItsOwn({ name }: Member, family: Family): boolean {
  const isFree = (other: Member): boolean => !family.plain.includes(other) && !isAnswerOfPlainTest(other, family);
  return family.members.some(
    (other) => goTogether(name, other.name) && isFree(other) && (holdsInteger(other) || isNumbered(other.name)),
  );
}

function isAnswerOfAny(members: Member[], file: Member): boolean {
  return members.some(({ name }) => mayBeTest(name) && goTogether(name, file.name));
}

function isNumbered(name: string): boolean {
  return /\d/.test(fileOf(name));
}
