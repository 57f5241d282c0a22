import { visible } from '../../base/quoting.ts';
import { byId, element, setShown, setText } from '../dom.ts';
import { MOST_SHOWN } from './submission.ts';

export interface Refusal {
  title: string;
  detail: string;
  line?: number | null;
  column?: number | null;
}

const SHOWN_CONTEXT = 24;

/** The number or the word that begins at an index. It is empty where the text lacks something. */
export function wordAt(text: string, index: number): string {
  return text.slice(index).split(/[\s,;]/, 1)[0];
}

export function showRefusal({ title, detail, line, column }: Refusal, text: string): void {
  setText('problem-title', title);
  setText('problem-detail', detail);
  setShown('problem-line', Boolean(line && text));
  setShown('go-to-line', Boolean(line && text) && text.length <= MOST_SHOWN);
  if (!line || !text) return;
  const lines = text.split(/\r\n|\r|\n/, line);
  const faulty = lines[line - 1] ?? '';
  const at = (column ?? 1) - 1;
  const word = wordAt(faulty, at).slice(0, SHOWN_CONTEXT);
  const numbered = (number: number): string => `${String(number).padStart(String(line).length)} │ `;
  const above = lines.slice(Math.max(0, line - 3), line - 1);
  byId('problem-line').replaceChildren(
    ...above.map((each, i) => `${numbered(line - above.length + i)}${part(each, 0)}\n`),
    `${numbered(line)}${at > SHOWN_CONTEXT ? '…' : ''}${shown(faulty.slice(Math.max(0, at - SHOWN_CONTEXT), at))}`,
    element('mark', shown(word) || ' '),
    part(faulty, at + word.length),
  );
}

function part(line: string, from: number): string {
  return shown(line.slice(from, from + SHOWN_CONTEXT)) + (line.length > from + SHOWN_CONTEXT ? '…' : '');
}

function shown(text: string): string {
  return visible(text.replaceAll('\t', ' '));
}
