import { grouped } from '../../base/counts.ts';
import { visible } from '../../base/quoting.ts';
import { byId, element, on, onClick } from '../dom.ts';
import type { State } from '../state.ts';
import { EXAMPLES, exampleNamed } from './examples.ts';
import { type Refusal, wordAt } from './refusal.ts';
import { MOST_SHOWN, type Submission, shownText, sizeOf, typed } from './submission.ts';

interface Listener {
  /** The user has given another test, which is not in the form yet. */
  replaced(submission: Submission): void;
  /** `isReplacement` says that the edit took out most of the text, as pasting over it does. */
  edited(submission: Submission, isReplacement: boolean): void;
  /** The user wants to undo, and has no edit left that could be undone. */
  undone(): void;
}

/** Keeps a selection clear of the text area's right edge and its scroll bar. */
const ROOM_AFTER = '    ';

/** The form: every way of giving a test. */
export class Editor {
  readonly #area = byId<HTMLTextAreaElement>('text');
  readonly #examples = byId<HTMLSelectElement>('example');
  /** The test that the text area holds, if it was typed there. */
  #typed: Submission | undefined;
  /** The text as it was put in, before any edit. */
  #unedited = '';

  constructor({ replaced, edited, undone }: Listener) {
    const area = this.#area;
    const picker = byId<HTMLInputElement>('file');
    const own = Object.assign(element('option', 'Your own'), { value: '', disabled: true });
    this.#examples.append(...Object.keys(EXAMPLES).map((name) => element('option', name)), own);
    on(this.#examples, 'change', () => replaced(exampleNamed(this.#examples.value)));
    let isReplacement = false;
    on(area, 'beforeinput', () => {
      isReplacement = area.selectionEnd - area.selectionStart > area.textLength / 2;
    });
    on(area, 'input', () => {
      this.#typed = { ...typed(area.value), isDraft: true };
      edited(this.#typed, isReplacement);
      isReplacement = false; // one edit may come as many events
    });
    // A large test is kept out of the text area, however it arrives.
    const divert = (event: Event, text?: string | null): void => {
      if (!text || text.length <= MOST_SHOWN) return;
      event.preventDefault();
      replaced(typed(text));
    };
    on(area, 'paste', (event) => divert(event, event.clipboardData?.getData('text')));
    on(area, 'beforeinput', (event) => divert(event, event.data));
    // The browser's own undo does not know that the text was replaced, and would apply old edits to the new text.
    const undo = (event: Event): void => {
      if (area.value !== this.#unedited) return;
      event.preventDefault();
      undone();
    };
    on(area, 'beforeinput', (event) => event.inputType === 'historyUndo' && undo(event));
    on(document, 'keydown', (event) => {
      const isUndo = (event.ctrlKey || event.metaKey) && !event.shiftKey && event.key.toLowerCase() === 'z';
      if (isUndo && !(event.target instanceof HTMLInputElement)) undo(event);
    });
    const open = (file?: File): void => file && replaced({ content: file, name: file.name });
    onClick('choose', () => picker.click());
    on(picker, 'change', () => {
      open(picker.files?.[0]);
      picker.value = ''; // so that the same file can be chosen again, once corrected
    });
    for (const type of ['dragover', 'drop'] as const) {
      on(document, type, (event) => {
        if (event.dataTransfer?.types.includes('Files')) event.preventDefault();
        if (type === 'drop') open(event.dataTransfer?.files[0]);
      });
    }
  }

  draw({ submission, examined }: State): void {
    const { name = 'A large test', example = '' } = submission;
    const area = this.#area;
    const text = shownText(submission, examined);
    const size = sizeOf(submission);
    this.#examples.value = example;
    area.ariaInvalid = String(Boolean(examined?.refusal));
    area.placeholder = text === '' && size > 0 ? `${visible(name)}:\n${grouped(size)} bytes,\nnot shown here.` : '';
    // Setting the text would move the caret, and clear the browser's own undo.
    if (submission === this.#typed) return;
    this.#typed = undefined;
    area.value = text;
    this.#unedited = area.value;
  }

  /** Selects the number or the word that a refusal points at, so that typing replaces it alone, and scrolls to it. */
  select({ line, column }: Partial<Refusal> = {}): void {
    const area = this.#area;
    if (!line || !column || !area.value) return;
    const lines = area.value.split('\n');
    const lineStart = lines.slice(0, line - 1).reduce((length, text) => length + text.length + 1, 0);
    const from = lineStart + column - 1;
    const to = from + wordAt(area.value, from).length;
    area.focus({ preventScroll: true });
    area.setSelectionRange(from, to);
    area.scrollTop = (line - 4) * Number.parseFloat(getComputedStyle(area).lineHeight);
    area.scrollLeft = overflowOf(area, `${area.value.slice(lineStart, to)}${ROOM_AFTER}`);
    area.scrollIntoView({ block: 'center' });
  }
}

/** How many pixels of a line would not fit in a text area. A copy measures it, since setting the text clears undo. */
function overflowOf(area: HTMLTextAreaElement, line: string): number {
  const copy = area.cloneNode() as HTMLTextAreaElement;
  copy.value = line;
  area.after(copy);
  const overflow = copy.scrollWidth - copy.clientWidth;
  copy.remove();
  return overflow;
}
