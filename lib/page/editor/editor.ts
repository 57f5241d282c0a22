import { grouped } from '../../base/counts.ts';
import { visible } from '../../base/quoting.ts';
import { byId, element, onClick } from '../dom.ts';
import type { State } from '../state.ts';
import { EXAMPLES, exampleNamed } from './examples.ts';
import { MOST_SHOWN, type Submission, shownText, sizeOf, typed } from './submission.ts';

interface Listener {
  /** The user has given another test, which is not in the form yet. */
  replaced(submission: Submission): void;
  /** `isReplacement` says that the edit took out most of the text, as pasting over it does. */
  edited(submission: Submission, isReplacement: boolean): void;
  /** The user wants to undo, and has no edit left that could be undone. */
  undone(): void;
}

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
    this.#examples.addEventListener('change', () => replaced(exampleNamed(this.#examples.value)));
    let isReplacement = false;
    area.addEventListener('beforeinput', () => {
      isReplacement = area.selectionEnd - area.selectionStart > area.textLength / 2;
    });
    area.addEventListener('input', () => {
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
    area.addEventListener('paste', (event) => divert(event, event.clipboardData?.getData('text')));
    area.addEventListener('beforeinput', (event) => divert(event, event.data));
    // The browser's own undo does not know that the text was replaced, and would apply old edits to the new text.
    const undo = (event: Event): void => {
      if (area.value !== this.#unedited) return;
      event.preventDefault();
      undone();
    };
    area.addEventListener('beforeinput', (event) => event.inputType === 'historyUndo' && undo(event));
    document.addEventListener('keydown', (event) => {
      const isUndo = (event.ctrlKey || event.metaKey) && !event.shiftKey && event.key.toLowerCase() === 'z';
      if (isUndo && !(event.target instanceof HTMLInputElement)) undo(event);
    });
    const open = (file?: File): void => file && replaced({ content: file, name: file.name });
    onClick('choose', () => picker.click());
    picker.addEventListener('change', () => {
      open(picker.files?.[0]);
      picker.value = ''; // so that the same file can be chosen again, once corrected
    });
    for (const type of ['dragover', 'drop'] as const) {
      document.addEventListener(type, (event) => {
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

  select(line?: number | null): void {
    const area = this.#area;
    if (!line || !area.value) return;
    const lines = area.value.split('\n');
    const from = lines.slice(0, line - 1).reduce((length, text) => length + text.length + 1, 0);
    area.focus({ preventScroll: true });
    area.setSelectionRange(from, from + (lines[line - 1]?.length ?? 0));
    area.scrollTop = (line - 4) * Number.parseFloat(getComputedStyle(area).lineHeight);
    area.scrollIntoView({ block: 'center' });
  }
}
