import { grouped } from '../../base/counts.ts';
import { visible } from '../../base/quoting.ts';
import { byId, element, onClick } from '../dom.ts';
import { EXAMPLES, exampleNamed } from './examples.ts';
import { MOST_SHOWN, type Submission, sizeOf, typed } from './submission.ts';

interface Listener {
  /** The user has given another test, which is not in the form yet. */
  replaced(submission: Submission): void;
  /** Called as soon as the last submission is out of date. */
  withdrawn(): void;
  edited(submission: Submission): void;
  /** The user wants to undo, and has no edit left that could be undone. */
  undone(): void;
}

/** The form: every way of giving a test. */
export class Editor {
  readonly #area = byId<HTMLTextAreaElement>('text');
  readonly #examples = byId<HTMLSelectElement>('example');
  #reading = 0;
  /** The text as it was put in, before any edit. */
  #unedited = '';

  constructor({ replaced, withdrawn, edited, undone }: Listener) {
    const area = this.#area;
    const picker = byId<HTMLInputElement>('file');
    const own = Object.assign(element('option', 'Your own'), { value: '', disabled: true });
    this.#examples.append(...Object.keys(EXAMPLES).map((name) => element('option', name)), own);
    this.#examples.addEventListener('change', () => replaced(exampleNamed(this.#examples.value)));
    area.addEventListener('input', () => {
      this.#examples.value = area.placeholder = '';
      // One edit may come as many events, so the test is read once, just before the page is next drawn.
      withdrawn();
      cancelAnimationFrame(this.#reading);
      this.#reading = requestAnimationFrame(() => edited(typed(area.value)));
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

  show(submission: Submission): void {
    const { name = 'A large test', content, example = '' } = submission;
    const fits = typeof content === 'string' && content.length <= MOST_SHOWN;
    this.#examples.value = example;
    this.#area.placeholder = fits ? '' : `${visible(name)}:\n${grouped(sizeOf(submission))} bytes,\nnot shown here.`;
    this.#put(fits ? content : '');
    cancelAnimationFrame(this.#reading);
  }

  /** Shows a file's text, once that is known, if there is room. */
  reveal({ name }: Submission, text: string): void {
    if (name !== undefined && text !== '' && text.length <= MOST_SHOWN) this.#put(text);
  }

  #put(text: string): void {
    this.#area.value = text;
    this.#unedited = this.#area.value;
  }

  markFaulty(faulty: boolean): void {
    this.#area.ariaInvalid = String(faulty);
  }

  select(line?: number | null): void {
    const area = this.#area;
    if (!line || !area.value) return;
    const lines = area.value.split('\n');
    const from = lines.slice(0, line - 1).reduce((length, text) => length + text.length + 1, 0);
    area.focus({ preventScroll: true });
    area.setSelectionRange(from, from + (lines[line - 1]?.length ?? 0));
    area.scrollTop = (line - 4) * Number.parseFloat(getComputedStyle(area).lineHeight);
  }
}
