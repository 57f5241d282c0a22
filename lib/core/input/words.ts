/** What a word that is not plain digits means: a whole number, or the reason why it is none. */
type Meaning = { value: number } | { code: 'not-an-integer' | 'unexpected-text'; advice: string };

export function readWord(word: string): Meaning {
  const refuse = (advice: string): Meaning => ({ code: 'not-an-integer', advice });
  if (/^\+?\d{1,3}(\.\d{3})+$/.test(word)) {
    return refuse('A dot before three digits may separate thousands or decimals. Write plain digits.');
  }
  if (/^\+?\d+(\.0*)?$/.test(word)) return { value: Number(word) };
  if (/^[-−]\d/.test(word)) return refuse('No number may be negative.');
  if (/^\+?[\d.]+(e[+-]?|\^|\*\*)\d+$/i.test(word)) return refuse('Write it out in digits, without an exponent.');
  if (/^\+?\d*\.\d+$/.test(word)) return refuse('Only whole numbers are allowed.');
  if (/^\d+(['’_]\d{3})+$/.test(word)) return refuse('Remove the thousands separators.');
  if (/^["']\d/.test(word)) return { code: 'unexpected-text', advice: 'Remove the quotation marks.' };
  return { code: 'unexpected-text', advice: 'Only whole numbers may follow the first number; remove or correct it.' };
}

/**
 * Whether a line above the first number is a title. Mistaking a mistyped "n t" line for one cannot
 * change an answer: a test has 3n + 1 numbers, and no test has two fewer than another.
 */
export function isTitle(line: string): boolean {
  if (/^\d[\d ]*$/.test(line)) return false; // avoids loading the Unicode tables
  if (/^(#|\/\/|\p{L})/u.test(line) || !/\p{Nd}/u.test(line)) return true;
  if (!/\p{L}{2}/u.test(line)) return false;
  // "1726F Late For Work" is a title; "5 ten" and "5 10 # n and t" are faulty number lines.
  const [first, second = '', ...rest] = line.split(/[\s,;]+/).filter(Boolean);
  return !/^\d+$/.test(first) || (rest.length > 0 && !/^\d+$/.test(second));
}
