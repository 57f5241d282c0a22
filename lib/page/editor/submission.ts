import type { Saved } from '../../batch/report/saved-page.ts';
import { Utf8Source } from '../../core/input/encoding.ts';
import { Warnings } from '../../core/input/warnings.ts';

/** A test as the user gave it. A file keeps its bytes, so that its warnings are its own. */
export interface Submission {
  content: Blob | string;
  /** Set for a file. */
  name?: string;
  /** Set for an unedited example. */
  example?: string;
  /** It is the test that the page opens with, so the address need not hold it. */
  isHome?: boolean;
  /** It was typed in the current history entry, so an edit may overwrite that entry rather than add one. */
  isDraft?: boolean;
  /** It stands for a test that was too large for the address, and that a reload has lost. */
  isLost?: boolean;
  /** How a program did on this very test, in a page that `judge` saved. */
  program?: Saved['program'];
}

/** A text area with more than this is slow to lay out. */
export const MOST_SHOWN = 100_000;

/** Adds a final newline to typed text, so that it gets no warning for lacking one. */
export function typed(text: string): Submission {
  return { content: text === '' || text.endsWith('\n') ? text : `${text}\n` };
}

export function sizeOf({ content }: Submission): number {
  return typeof content === 'string' ? content.length : content.size;
}

/** The test's text, if there is room to show it. A file's text is known only once the file has been examined. */
export function shownText({ content }: Submission, examined?: { text: string }): string {
  const text = typeof content === 'string' ? content : (examined?.text ?? '');
  return text.length <= MOST_SHOWN ? text : '';
}

/** The text as the reader sees it, in whichever encoding; none for a file that is not text. */
export function textOf(bytes: Uint8Array): string {
  const decoder = new TextDecoder();
  let text = '';
  const source = new Utf8Source(new Warnings(false), (utf8) => {
    text += decoder.decode(utf8, { stream: true });
  });
  try {
    source.write(bytes);
    source.end();
  } catch {
    return '';
  }
  return text;
}
