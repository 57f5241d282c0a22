/** Every way in which a test that can be read may differ from the contest format. */
export const DEVIATIONS = {
  'byte-order-mark': 'The file starts with a byte-order mark. Save it as plain ASCII, without one.',
  'utf-16': 'The file is UTF-16. Save it as plain ASCII.',
  'line-endings': 'Lines end in CRLF or CR. End them with LF alone.',
  spacing: 'There are tabs, special spaces or extra spaces. Put one plain space between numbers.',
  separators: 'There are commas or semicolons. Put one plain space between numbers.',
  'blank-lines': 'There are blank lines. Remove them.',
  layout: 'Numbers are on the wrong lines. Give "n t", then one light a line, then all gaps on one line.',
  'no-final-newline': 'The last line has no newline. Add one, and check that the file was not cut off.',
  'ctrl-z': 'The file ends with a Ctrl-Z character. Remove it.',
  'number-format': 'A number has a plus sign, leading zeros or a decimal point. Write plain digits.',
  title: 'There is a title or comment above the numbers. Remove it.',
  'single-light': 'n is 1, but the contest promises at least 2 lights.',
  'over-contest-limit': 'n is over 200,000, the most that the contest promises.',
} as const;

export type Deviation = keyof typeof DEVIATIONS;
