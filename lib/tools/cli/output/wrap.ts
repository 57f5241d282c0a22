/** Colour codes take no room. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: that is how a colour code begins
const COLOUR = /\x1b\[\d+m/g;

/** Wraps text to the width of standard output. */
export function wrapped(text: string): string[] {
  return wrappedFor(process.stdout, text);
}

/** Word-wraps text to the terminal's width, keeping its indent. Output to a file or pipe is not wrapped, for `grep`. */
export function wrappedFor({ isTTY, columns }: NodeJS.WriteStream, text: string): string[] {
  if (!isTTY || !columns) return [text];
  const [indent] = text.match(/^ */) ?? [''];
  const [first, ...words] = text.slice(indent.length).split(' ');
  const lines = [indent + first];
  for (const word of words) {
    const longer = `${lines[lines.length - 1]} ${word}`;
    if (longer.replace(COLOUR, '').length <= columns) lines[lines.length - 1] = longer;
    else lines.push(indent + word);
  }
  return lines;
}
