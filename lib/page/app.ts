/** The page's script. It reads, solves and drives the road with the same lib/ code as the service. */

import { grouped } from '../base/counts.ts';
import { excerpt, visible } from '../base/quoting.ts';
import { MEANINGS } from '../batch/report/meanings.ts';
import type { Saved } from '../batch/report/saved-page.ts';
import { Explorer } from './diagram/explorer.ts';
import { FITTED } from './diagram/frame.ts';
import { byId, onClick, setShown, setText, wholeNumber } from './dom.ts';
import { type Address, addressOf, endBurst, readAddress, writeAddress } from './editor/address.ts';
import { Editor } from './editor/editor.ts';
import { examine, examineNow } from './editor/examine.ts';
import { EXAMPLES, exampleNamed } from './editor/examples.ts';
import { showRefusal } from './editor/refusal.ts';
import { enableCopying, showCommand, showLink } from './editor/reuse.ts';
import { type Submission, shownText, typed } from './editor/submission.ts';
import { beginVisit, canGoBack, recalled, remember } from './editor/visits.ts';
import type { State } from './state.ts';

const NOT_KEPT = 'That test was too large for the address, so it was not kept. Open it again.';

const saved: Saved | null = JSON.parse(byId('saved').textContent || 'null');
const main = byId('main');
let state: State;

const editor = new Editor({
  replaced(submission: Submission): void {
    beginVisit();
    give(submission);
  },
  edited(submission: Submission, isReplacement: boolean): void {
    // An edit hides the solution. If the page got shorter, the browser would scroll it away from the caret.
    main.style.minHeight = `${main.offsetHeight}px`;
    if (isReplacement || !state.submission.isDraft) beginVisit();
    setState({ ...FITTED, submission, start: state.start, firstLight: isReplacement ? 0 : state.firstLight });
    // One edit may come as many events, so the test is solved once, just before the page is next painted.
    requestAnimationFrame(() => solve(submission));
  },
  undone: goBack,
});
const explorer = new Explorer((changes) => setState({ ...state, typing: undefined, ...changes }));

/** The only place where the state changes, so the controls and the address cannot fall behind it. */
function setState(next: State): void {
  state = next;
  remember(state.submission);
  draw();
  writeAddress(addressOf(state));
}

/** Clears the previous result at once, so that an answer is never shown beside a different test. */
function give(submission: Submission, start?: number, firstLight = 0): void {
  main.style.minHeight = '';
  setState({ ...FITTED, submission, start, firstLight });
  solve(submission);
}

async function solve(submission: Submission): Promise<void> {
  const isCurrent = (): boolean => state.submission === submission;
  if (!isCurrent() || isBlank(submission)) return;
  const text = shownText(submission);
  const examined = text === '' ? await examine(submission, isCurrent) : examineNow(text);
  if (!examined || !isCurrent()) return;
  setState({ ...state, examined });
  if (text !== '' || !examined.refusal) return;
  editor.select(examined.refusal);
  byId('problem').scrollIntoView({ block: 'nearest' });
}

function isBlank({ content }: Submission): boolean {
  return typeof content === 'string' && content.trim() === '';
}

function goBack(): void {
  if (canGoBack()) history.back();
}

function draw(): void {
  const { submission, examined } = state;
  const { solved, refusal, text = '', bytes = 0 } = examined ?? {};
  const { program } = submission;
  const address = addressOf(state);
  const status = statusOf(state);
  editor.draw(state);
  setText('status', status);
  setShown('back', canGoBack());
  setShown('solution', Boolean(solved));
  setShown('problem', Boolean(refusal));
  setShown('reuse', bytes > 0 && !saved);
  setShown('program', Boolean(program));
  setShown('not-kept', bytes > 0 && address.large !== undefined);
  setText('brief', solved ? `Shortest trip: ${grouped(solved.solution.answer)} s` : (refusal?.detail ?? status));
  byId('brief').classList.toggle('refused', Boolean(refusal));
  if (examined) {
    showLink(address);
    showCommand(submission, examined);
  }
  if (refusal) showRefusal(refusal, text);
  if (program) {
    setText('program-verdict', `What ${visible(program.name)} printed (${MEANINGS[program.verdict]})`);
    setText('printed', shownOutput(program.printed));
  }
  explorer.draw(state);
}

function statusOf({ submission, examined }: State): string {
  if (examined) return '';
  if (submission.isLost) return NOT_KEPT;
  return isBlank(submission) ? 'Type or paste a test, or drop a file.' : 'Solving…';
}

function shownOutput(printed: string): string {
  if (printed === '') return 'nothing';
  return /^-?\d{1,30}$/.test(printed) ? printed : excerpt(printed.replace(/\s*\n\s*/g, ' / '), 30);
}

/** Opens what the current entry of the history showed. */
function open(): void {
  const address = readAddress();
  const light = wholeNumber(address.light) || 1;
  give(recalled() ?? submissionAt(address), wholeNumber(address.start), light - 1);
}

function submissionAt({ test, example = '', large }: Address): Submission {
  if (test !== undefined) return typed(test);
  if (Object.hasOwn(EXAMPLES, example)) return exampleNamed(example);
  return large === undefined ? { ...home(), isHome: true } : { content: '', isLost: true };
}

/** The test that was saved in the page, or else the first example. */
function home(): Submission {
  if (saved) return { content: blobOf(saved.test), name: saved.name, program: saved.program };
  return exampleNamed(Object.keys(EXAMPLES)[0]);
}

function blobOf(base64: string): Blob {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
  return new Blob([bytes]);
}

enableCopying();
onClick('go-to-line', () => editor.select(state.examined?.refusal));
onClick('back', goBack);
addEventListener('popstate', open);
for (const type of ['pointerup', 'keyup']) addEventListener(type, endBurst);
open();
