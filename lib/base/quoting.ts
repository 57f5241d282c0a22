import { IS_WINDOWS } from './platform.ts';

const FAMILIAR: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** Escapes control and invisible characters, so that users' text cannot control a terminal or hide anything. */
export function visible(text: string): string {
  if (/^[ -~]*$/.test(text)) return text;
  return text.replace(/[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu, (character) => {
    return FAMILIAR[character] ?? `\\u{${character.codePointAt(0)?.toString(16)}}`;
  });
}

/** The start of some text, quoted and safe to put in a message. */
export function excerpt(text: string, length = 24): string {
  const characters = [...text.slice(0, 2 * length + 1)];
  return `"${visible(characters.slice(0, length).join(''))}${characters.length > length ? '…' : ''}"`;
}

/** Quotes any text as one word for a POSIX shell or, on Windows, for PowerShell. */
export function shellWord(text: string): string {
  if (IS_WINDOWS) return /^[\w:./\\-]+$/.test(text) ? text : `'${text.replace(/['‘-‛]/g, '$&$&')}'`;
  return /^[\w@%+:,./-][\w@%+:,./=-]*$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
