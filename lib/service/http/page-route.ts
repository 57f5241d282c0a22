import type { Reply } from './exchange.ts';

let page: Promise<Reply> | undefined;

/** The page is built beside the bundle, and read only when asked for. */
export function pageRoute(): Promise<Reply> {
  page ??= readPage();
  return page;
}

async function readPage(): Promise<Reply> {
  const [{ readFileSync }, { createHash }] = await Promise.all([import('node:fs'), import('node:crypto')]);
  const body = readFileSync(`${import.meta.dirname}/page.html`, 'utf8');
  const hash = (inline: RegExp): string =>
    createHash('sha256')
      .update(inline.exec(body)?.[1] ?? '')
      .digest('base64');
  const policy = [
    "default-src 'none'",
    `script-src 'sha256-${hash(/<script type="module">(.*)<\/script>/s)}'`,
    `style-src 'sha256-${hash(/<style>(.*?)<\/style>/s)}'`,
    'img-src data:',
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
  ];
  const headers = {
    'content-type': 'text/html; charset=utf-8',
    'content-security-policy': policy.join('; '),
    'referrer-policy': 'no-referrer',
    'cache-control': 'no-cache',
  };
  return { status: 200, headers, body };
}
