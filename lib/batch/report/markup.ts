import { visible } from '../../base/quoting.ts';

/** HTML that is safe to put in a page. Only `html` makes it, so users' text cannot become markup. */
export interface Markup {
  readonly markup: string;
}

export type Part = Markup | Markup[] | string | number | false | undefined;

export function html(literals: TemplateStringsArray, ...parts: Part[]): Markup {
  return { markup: literals.reduce((done, literal, i) => done + render(parts[i - 1]) + literal) };
}

function render(part: Part): string {
  if (part === false || part === undefined) return '';
  if (Array.isArray(part)) return part.map(render).join('');
  if (typeof part === 'object') return part.markup;
  return visible(String(part)).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
