const NOT_ASCII = /[^ -~]/;

/** Lower case, for the letters whose two cases map onto each other one to one. */
export function fold(text: string): string {
  if (!NOT_ASCII.test(text)) return text.toLowerCase();
  return text.replace(/[A-Z\u0080-\u{10ffff}]/gu, (letter) => {
    const lower = letter.toLowerCase();
    return lower.toUpperCase() === letter ? lower : letter;
  });
}

/** The characters that fold to the same as this one, in key order. */
export function casesOf(character: string): string[] {
  const lower = fold(character);
  const upper = lower.toUpperCase();
  return upper !== lower && fold(upper) === lower ? [upper, lower].sort(byKey) : [lower];
}

/** S3's order, by UTF-8 bytes. It differs from `<` only in putting surrogate pairs last. */
export function byKey(a: string, b: string): number {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}

let collator: Intl.Collator | undefined;

/** The order that people expect: 1, 2, 10. */
export function naturally(a: string, b: string): number {
  collator ??= new Intl.Collator('en', { numeric: true });
  return collator.compare(a, b) || byKey(a, b);
}
