/** Each test that replaces another gets an entry of its own in the browser's history, so Back returns to the other. */
import { endBurst } from './address.ts';
import type { Submission } from './submission.ts';

interface Entry {
  id: number;
  /** How many of our entries come before it. */
  depth: number;
}

/** What each entry last showed, files and large tests included. A reload leaves only the address. */
const shown = new Map<number, Submission>();

function currentEntry(): Entry {
  // An address that was typed or followed has no state yet.
  if (!history.state?.id) history.replaceState({ id: 1 + Math.random(), depth: 0 }, '');
  return history.state;
}

export function beginVisit(): void {
  endBurst();
  history.pushState({ id: 1 + Math.random(), depth: currentEntry().depth + 1 }, '');
}

export function remember(submission: Submission): void {
  shown.set(currentEntry().id, submission);
}

export function recalled(): Submission | undefined {
  return shown.get(currentEntry().id);
}

export function canGoBack(): boolean {
  return currentEntry().depth > 0;
}
