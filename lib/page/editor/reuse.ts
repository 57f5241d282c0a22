import { shellWord, visible } from '../../base/quoting.ts';
import { MAX_INFLATED_BYTES } from '../../service/http/limits.ts';
import { byId, onClick, setShown, setText } from '../dom.ts';
import { type Address, urlOf } from './address.ts';
import type { ExaminedSubmission } from './examine.ts';
import type { Submission } from './submission.ts';

const LONGEST_INLINE = 300;
const GZIP_FROM_BYTES = 64 * 1024;

export function showLink(address: Address): void {
  setShown('share', address.large === undefined);
  byId<HTMLAnchorElement>('link').href = urlOf(address);
}

/** Shows the command that gets the same answer: curl, unless the test is too large for the endpoint. */
export function showCommand({ name }: Submission, { text, bytes, gzipped }: ExaminedSubmission): void {
  const curl = `curl --data-binary @- ${shellWord(new URL('solve', location.href).href)}`;
  const lines = text.slice(0, -1).split('\n');
  const isInline = name === undefined && text !== '' && text.length <= LONGEST_INLINE && lines.every(isPrintable);
  const isNamed = name !== undefined && isPrintable(name);
  const file = isNamed ? shellWord(name) : 'test.in';
  setShown('save-first', !isInline && !isNamed);
  if (isInline) setText('curl', `printf '%s\\n' ${lines.map(shellWord).join(' ')} | ${curl}`);
  else if (bytes > MAX_INFLATED_BYTES) setText('curl', `late-for-work solve < ${file}`);
  else setText('curl', bytes >= GZIP_FROM_BYTES && !gzipped ? `gzip < ${file} | ${curl}` : `${curl} < ${file}`);
}

export function enableCopying(): void {
  const sources = {
    link: (): string => byId<HTMLAnchorElement>('link').href,
    curl: (): string => byId('curl').textContent,
    digits: (): string => byId('digits').textContent,
  };
  for (const [id, source] of Object.entries(sources)) {
    const label = byId(`copy-${id}`).textContent;
    onClick(`copy-${id}`, async () => {
      const copied = await navigator.clipboard?.writeText(source()).then(
        () => true,
        () => false,
      );
      setText(`copy-${id}`, copied ? 'Copied' : 'The browser refused: copy it by hand');
      setTimeout(() => setText(`copy-${id}`, label), 2000);
    });
  }
}

function isPrintable(text: string): boolean {
  return visible(text) === text;
}
