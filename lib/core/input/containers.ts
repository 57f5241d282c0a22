/** Recognises what a test or an answer may be inside: an archive, or a wrapper that an HTTP client added. */

/** Enough of a file's start to reach a tar's signature. */
export const HEAD_BYTES = 264;

const SIGNATURES = {
  zip: 'PK\x03\x04',
  'split zip': 'PK\x07\x08',
  gzip: '\x1f\x8b',
  '7z': '7z\xbc\xaf',
  RAR: 'Rar!\x1a',
  XZ: '\xfd7zXZ',
  BZip2: 'BZh',
  Zstandard: '\x28\xb5\x2f\xfd',
};
const TAR = /^.{257}ustar(\0| {2})/s;
/** A boundary, and then headers. */
const MULTIPART_FORM = /^\s*--.+\r?\n(.+\r?\n)*content-disposition: *form-data/i;
/** One line such as "test=5+10%0A4+2" or "t=7&lights=2". */
const URL_ENCODED_FORM = /^(?=.*(%0A|=.*[%+&]))[\w.~*%+&=[\]-]+\s*$/i;
/** Quoted numbers with "\n" between their lines. */
const JSON_STRING = /^"\d[\d ]*\\[rn]/;

type Wrapper = 'form' | 'JSON string';
export type Container = keyof typeof SIGNATURES | 'tar' | Wrapper;

/** What to say of a file that is in one of these, in place of blaming its content. */
export const CONTAINER_ADVICE: Record<Wrapper, string> & Partial<Record<Container, string>> = {
  form: 'This file was uploaded as a form, which wraps it in other text. Send its bytes alone, as curl -T does.',
  'JSON string': 'This file was uploaded as a JSON string. Send its bytes alone, without a JSON content type.',
  tar: 'This file is a tar archive, not one test. To grade it as a batch, end its name in .tar or .tar.gz.',
};

export function containerOf(bytes: Uint8Array): Container | undefined {
  const head = String.fromCharCode(...bytes.subarray(0, HEAD_BYTES));
  if (TAR.test(head)) return 'tar';
  if (MULTIPART_FORM.test(head) || URL_ENCODED_FORM.test(head)) return 'form';
  if (JSON_STRING.test(head)) return 'JSON string';
  return (Object.keys(SIGNATURES) as (keyof typeof SIGNATURES)[]).find((kind) => head.startsWith(SIGNATURES[kind]));
}

export function isWrapper(container?: Container): container is Wrapper {
  return container === 'form' || container === 'JSON string';
}
