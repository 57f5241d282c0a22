/** The page's script. It reads, solves and drives the road with the same lib/ code as the service. */

import { grouped } from '../base/counts.ts';
import { excerpt, visible } from '../base/quoting.ts';
import type { Saved } from '../batch/report/saved-page.ts';
import { Explorer } from './diagram/explorer.ts';
import { byId, onClick, setShown, setText } from './dom.ts';
import { type Address, cancelWrite, readAddress, writeAddress } from './editor/address.ts';
import { Editor } from './editor/editor.ts';
import { type ExaminedSubmission, examine, examineNow } from './editor/examine.ts';
import { EXAMPLES, exampleNamed } from './editor/examples.ts';
import { showRefusal } from './editor/refusal.ts';
import { enableCopying, showCommand, showLink } from './editor/reuse.ts';
import { MOST_SHOWN, type Submission, typed } from './editor/submission.ts';
import { beginVisit, canGoBack, recalled, remember } from './editor/visits.ts';

const NOT_KEPT = 'That test was too large for the address, so it was not kept. Open it again.';

const saved: Saved | null = JSON.parse(byId('saved').textContent || 'null');
let current: Submission | undefined;
let shownTest: ExaminedSubmission | undefined;
let address: Address = {};
/** Whether an edit may overwrite the current history entry, rather than add one. */
let isDraft = false;

const editor = new Editor({
  replaced(submission: Submission): void {
    beginVisit();
    give(submission);
  },
  withdrawn(): void {
    current = undefined;
    show({ content: '' }, undefined, '');
  },
  edited(submission: Submission): void {
    if (!isDraft) beginVisit();
    isDraft = true;
    submit(submission);
  },
  undone: goBack,
});
const explorer = new Explorer((start) => setAddress({ ...address, start: String(start) }));

function give(submission: Submission, start?: string): void {
  isDraft = submission.example !== undefined;
  editor.show(submission);
  submit(submission, start);
}

/** Clears the previous result at once, so that an answer is never shown beside a different test. */
function submit(submission: Submission, start?: string): void {
  const { content } = submission;
  current = submission;
  remember(submission);
  setShown('back', canGoBack());
  if (typeof content === 'string' && content.length <= MOST_SHOWN) {
    const examined = content.trim() === '' ? undefined : examineNow(content);
    setAddress({ ...addressOf(submission, content), start });
    show(submission, examined, 'Type or paste a test, or drop a file.');
    return;
  }
  setAddress({ ...addressOf(submission), start });
  show(submission, undefined, 'Solving…');
  examine(submission, () => current === submission).then((examined) => {
    if (!examined || current !== submission) return; // superseded by a later test
    editor.reveal(submission, examined.text);
    setAddress({ ...addressOf(submission, examined.text || undefined), start });
    show(submission, examined, '');
    if (!examined.refusal) return;
    editor.select(examined.refusal.line);
    byId('problem').scrollIntoView({ block: 'nearest' });
  });
}

function addressOf({ isHome, example }: Submission, text?: string): Address {
  if (isHome) return {};
  if (text !== undefined && text.length <= MOST_SHOWN) return { test: text };
  return example === undefined ? { large: '' } : { example };
}

function setAddress(next: Address): void {
  address = next;
  writeAddress(address);
  showLink(address);
}

function goBack(): void {
  if (canGoBack()) history.back();
}

function show(submission: Submission, examined: ExaminedSubmission | undefined, meanwhile: string): void {
  const { solved, refusal, text = '', bytes = 0 } = examined ?? {};
  const { program } = submission;
  shownTest = examined;
  setText('status', examined ? '' : meanwhile);
  setShown('solution', Boolean(solved));
  setShown('problem', Boolean(refusal));
  setShown('reuse', bytes > 0 && !saved);
  setShown('program', Boolean(program));
  editor.markFaulty(Boolean(refusal));
  setShown('not-kept', bytes > 0 && address.large !== undefined);
  setText('brief', solved ? `Shortest trip: ${grouped(solved.solution.answer)} s` : (refusal?.detail ?? meanwhile));
  byId('brief').classList.toggle('refused', Boolean(refusal));
  if (examined) showCommand(submission, examined);
  if (refusal) showRefusal(refusal, text);
  if (program) {
    setText('program-verdict', `${visible(program.name)} (${program.verdict})`);
    setText('printed', shownOutput(program.printed));
  }
  if (solved) explorer.show(solved.road, solved.solution, address.start);
  else explorer.clear();
}

function shownOutput(printed: string): string {
  if (printed === '') return 'printed nothing';
  return /^-?\d{1,30}$/.test(printed) ? printed : excerpt(printed.replace(/\s*\n\s*/g, ' / '), 30);
}

/** Opens what the current entry of the history showed. */
function open(): void {
  cancelWrite();
  const { test, example = '', large, start } = readAddress();
  const known = recalled();
  if (known) give(known, start);
  else if (test !== undefined) give(typed(test), start);
  else if (Object.hasOwn(EXAMPLES, example)) give(exampleNamed(example), start);
  else if (large === undefined) give({ ...home(), isHome: true }, start);
  else {
    give(typed(''));
    show({ content: '' }, undefined, NOT_KEPT);
  }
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
onClick('go-to-line', () => editor.select(shownTest?.refusal?.line));
onClick('back', goBack);
addEventListener('popstate', open);
open();
