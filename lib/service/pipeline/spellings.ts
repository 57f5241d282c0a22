import { addAll } from '../../base/lists.ts';
import type { Shape } from '../../batch/grading/names/family.ts';
import { byKey, casesOf } from '../../batch/grading/names/letter-case.ts';
import { MAX_KEY_BYTES } from './keys.ts';

/** A point in a key, with the characters that may come next and where each leads. */
interface State {
  steps: [character: string, next: State][];
  mayEnd?: boolean;
}

/** All the keys of a family's shape, as an automaton that can be searched in key order. */
export class Spellings {
  readonly #base: string;
  readonly #start: State;

  constructor({ base, choices, endings }: Shape) {
    const end: State = { steps: [], mayEnd: true };
    addAll(end.steps, oneOf(endings, end).steps);
    this.#base = base;
    this.#start = choices.reduceRight((next, texts) => oneOf(texts, next), end);
  }

  has(key: string): boolean {
    if (!key.startsWith(this.#base)) return false;
    let states = [this.#start];
    for (const character of key.slice(this.#base.length)) {
      states = after(states, character);
      if (states.length === 0) return false;
    }
    return states.some(({ mayEnd }) => mayEnd);
  }

  /** The first spelling that sorts after `key`, which is empty or below the base. */
  firstAfter(key: string): string | undefined {
    // Keep as long a prefix of the key as possible, then take the next higher character.
    const characters = [...key.slice(this.#base.length)];
    const trail = [[this.#start]];
    while (trail.length <= characters.length && trail[trail.length - 1].length > 0) {
      trail.push(after(trail[trail.length - 1], characters[trail.length - 1]));
    }
    for (let at = trail.length - 1; at >= 0; at--) {
      const higher = leastAbove(trail[at], characters[at] ?? '');
      if (higher) return this.#base + characters.slice(0, at).join('') + higher + leastRest(after(trail[at], higher));
    }
    return undefined;
  }
}

/** A key a little below `name`. */
export function justBefore(name: string): string {
  const characters = [...name];
  const last = characters.pop()?.codePointAt(0) ?? 0;
  // The code points just below U+E000 are surrogates.
  if (last > 0) characters.push(String.fromCodePoint(last === 0xe000 ? 0xd7ff : last - 1), '~');
  while (Buffer.byteLength(characters.join('')) > MAX_KEY_BYTES) characters.pop();
  return characters.join('');
}

function oneOf(texts: string[], next: State): State {
  const chainFor = (text: string): State =>
    [...text].reduceRight((rest, character) => ({ steps: casesOf(character).map((each) => [each, rest]) }), next);
  return texts.length === 1 ? chainFor(texts[0]) : { steps: texts.flatMap((text) => chainFor(text).steps) };
}

function after(states: State[], character: string): State[] {
  const reached = new Set<State>();
  for (const { steps } of states) for (const [each, next] of steps) if (each === character) reached.add(next);
  return [...reached];
}

function leastAbove(states: State[], floor: string): string | undefined {
  const characters = states.flatMap(({ steps }) => steps.map(([character]) => character));
  return characters.filter((character) => byKey(character, floor) > 0).sort(byKey)[0];
}

function leastRest(from: State[]): string {
  let rest = '';
  for (let states = from; !states.some(({ mayEnd }) => mayEnd); ) {
    const character = leastAbove(states, '') as string;
    rest += character;
    states = after(states, character);
  }
  return rest;
}
