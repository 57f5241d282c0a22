/** The trial's tests. The service proves its answer to the numbers that it read, so these are aimed at the reader. */
import { gzipSync } from 'node:zlib';
import type { Deviation } from '../../lib/core/input/deviations.ts';
import { formatRoad } from '../../lib/core/input/format.ts';
import { CONTEST_LIGHTS } from '../../lib/core/input/limits.ts';
import { solveAndProve } from '../../lib/core/proof/prove.ts';
import type { Road } from '../../lib/core/solver/road.ts';
import { FULL_SIZE_KINDS } from '../../lib/core/suite/full-size-kinds.ts';
import { randomRoad, seeded } from '../../lib/core/suite/random.ts';
import { roadOfKind } from '../../lib/core/suite/road-kinds.ts';

export interface KnownTest {
  /** Says what the test is, and is its file's name without the ending. */
  name: string;
  bytes: Buffer;
  answer: number;
}

/** Saves a test that is in the contest format in some other way. */
type Form = (text: string) => string | Buffer;

/** The warnings that are about a test's size, and not about how it was saved. */
type OfSize = 'single-light' | 'over-contest-limit';

/** The forms that give each warning. A new warning does not compile until it has one. */
const FORMS: Record<Exclude<Deviation, OfSize> | 'no-warning', Record<string, Form>> = {
  'no-warning': { clean: (text) => text, gzip: (text) => gzipSync(text, { level: 1 }) },
  'byte-order-mark': { 'utf-8-mark': (text) => `\ufeff${text}` },
  'utf-16': {
    'utf-16le': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    'utf-16be': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
    'utf-16le-unmarked': (text) => Buffer.from(text, 'utf16le'),
    'utf-16be-unmarked': (text) => Buffer.from(text, 'utf16le').swap16(),
  },
  'line-endings': { crlf: (text) => text.replaceAll('\n', '\r\n'), cr: (text) => text.replaceAll('\n', '\r') },
  spacing: {
    tabs: (text) => text.replaceAll(' ', '\t'),
    'no-break-spaces': (text) => text.replaceAll(' ', '\u00a0'),
    'extra-spaces': (text) => text.replaceAll(' ', '  ').replaceAll('\n', ' \n '),
  },
  separators: {
    // First, so that it is tried at full size: bare commas take the reader's second fast path.
    'commas-and-crlf': (text) => text.replaceAll(' ', ',').replaceAll('\n', '\r\n'),
    semicolons: (text) => text.replaceAll(' ', ';'),
    'commas-and-spaces': (text) => text.replaceAll(' ', ', '),
  },
  'blank-lines': { 'blank-lines': (text) => text.replaceAll('\n', '\n\n') },
  layout: {
    'one-number-to-a-line': (text) => text.replaceAll(' ', '\n'),
    'one-line': (text) => `${text.trim().replaceAll('\n', ' ')}\n`,
  },
  'no-final-newline': { 'no-final-newline': (text) => text.trim() },
  'ctrl-z': { 'ctrl-z': (text) => `${text}\x1a` },
  'number-format': {
    'leading-zeros': (text) => text.replaceAll(' ', ' 0'),
    'plus-signs': (text) => text.replaceAll(' ', ' +'),
    'decimal-points': (text) => text.replaceAll('\n', '.0\n'),
  },
  title: { title: (text) => `A test\n${text}`, comment: (text) => `# case 1\n${text}` },
};

/** Every form, in one chunk and in several. Then numbers of each length, and a road of one light. */
export function smallTests(): KnownTest[] {
  const random = seeded(1);
  const cycles = Array.from({ length: 9 }, (_, i) => 10 ** (i + 1));
  return [
    ...inForms('small', randomRoad(random, 5, 10)),
    ...inForms('long', roadOfKind(FULL_SIZE_KINDS.random, 10_000)),
    ...cycles.flatMap((t) => inForms(`cycle-of-${t}`, randomRoad(random, 300, t, t), ['clean', 'crlf', 'tabs'])),
    ...inForms('single-light', randomRoad(random, 1, 10), ['clean']),
  ];
}

/** The first form of each warning, and a road on which every light's offset shows in the answer. */
export function fullSizeTests(): KnownTest[] {
  const firstForms = Object.values(FORMS).map((forms) => Object.keys(forms)[0]);
  const { random, 'max-answer': maxAnswer } = FULL_SIZE_KINDS;
  return [
    ...inForms('full-size', roadOfKind(random), firstForms),
    ...inForms('over-contest-limit', roadOfKind(maxAnswer, CONTEST_LIGHTS + 1), ['clean']),
  ];
}

/** The answer is proved from the road's numbers, so it owes nothing to the reader. */
function inForms(name: string, road: Road, only?: string[]): KnownTest[] {
  const text = formatRoad(road);
  const solution = solveAndProve({ road, warnings: [] });
  if ('flaw' in solution)
    throw new Error(`The solver is broken, so nothing was sent. On the test ${name}, ${solution.flaw}.`);
  const { answer } = solution;
  return Object.values(FORMS)
    .flatMap((forms) => Object.entries(forms))
    .filter(([form]) => !only || only.includes(form))
    .map(([form, save]) => ({ name: `${name}-${form}`, bytes: Buffer.from(save(text)), answer }));
}
