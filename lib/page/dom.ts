export function byId<T extends Element = HTMLElement>(id: string): T {
  return document.querySelector(`#${id}`) as T;
}

/** Text always goes in as text: nothing on the page is built from markup. Unchanged text is not announced again. */
export function setText(id: string, text: string): void {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

export function setShown(id: string, shown: boolean): void {
  byId(id).toggleAttribute('hidden', !shown);
}

/** Like `setShown`, but the element keeps its room, so that the controls below it hold still. */
export function setVisible(id: string, visible: boolean): void {
  byId(id).style.visibility = visible ? '' : 'hidden';
}

export function on<Type extends keyof HTMLElementEventMap>(
  target: EventTarget,
  type: Type,
  listener: (event: HTMLElementEventMap[Type]) => void,
): void {
  target.addEventListener(type, listener as EventListener);
}

export function onClick(id: string, act: () => void): void {
  on(byId(id), 'click', act);
}

export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

export function shape(
  tag: string,
  attributes: Record<string, string | number>,
  ...children: (Node | string)[]
): SVGElement {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** Undefined unless the text is a whole number from 0 up. */
export function wholeNumber(text = ''): number | undefined {
  const value = Number(text);
  return text !== '' && Number.isSafeInteger(value) && value >= 0 ? value : undefined;
}

export function clamp(value: number, min: number, max: number): number {
  return Math.max(min, Math.min(max, value));
}
