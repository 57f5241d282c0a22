import { excerpt } from '../../base/quoting.ts';
import { errorOf } from '../../base/thrown.ts';
import { containerOf } from '../../core/input/containers.ts';
import { MiB } from '../../core/input/limits.ts';
import { type HttpRequest, Problem } from './exchange.ts';
import { MAX_INFLATED_BYTES, MAX_SENT_BYTES } from './limits.ts';

const NOT_A_FORM =
  'Send the test itself as the body, as curl --data-binary does, not a form. With requests, give fields as json=, not data=.';

/** A request's body, gunzipped if its first bytes say so, whatever its headers say. */
export async function inflatedBody({ body, headers }: HttpRequest): Promise<Buffer> {
  if (body.length > MAX_SENT_BYTES) {
    const advice = 'Compress it with gzip, or upload the test to the input bucket.';
    throw new Problem(413, 'too-large', `The body is over the limit of ${MAX_SENT_BYTES / MiB} MiB. ${advice}`);
  }
  const encoding = headers['content-encoding'] ?? 'identity';
  if (!/^(identity|(x-)?gzip)$/i.test(encoding)) {
    throw new Problem(400, 'bad-encoding', `The content encoding ${excerpt(encoding)} is not supported. Use gzip.`);
  }
  const start = body.toString('latin1', 0, 4);
  if (start === '\x1f\xef\xbf\xbd') {
    const detail = 'The gzip data was decoded as text on its way here. Send it as application/octet-stream.';
    throw new Problem(400, 'bad-gzip', detail);
  }
  const content = start.startsWith('\x1f\x8b') ? await gunzip(body) : body;
  const isMultipart = start.startsWith('--') && /^multipart\//i.test(headers['content-type'] ?? '');
  if (isMultipart || containerOf(content) === 'form') throw new Problem(400, 'form-upload', NOT_A_FORM);
  return content;
}

async function gunzip(body: Buffer): Promise<Buffer> {
  const { gunzipSync } = await import('node:zlib'); // not every cold start needs it
  try {
    return gunzipSync(body, { maxOutputLength: MAX_INFLATED_BYTES, chunkSize: MiB / 4 });
  } catch (error) {
    const { code, message } = errorOf(error);
    if (code !== 'ERR_BUFFER_TOO_LARGE') {
      throw new Problem(
        400,
        'bad-gzip',
        `The gzip data is damaged (${message}). With curl, use --data-binary, not -d.`,
      );
    }
    const limit = `${MAX_INFLATED_BYTES / MiB} MiB`;
    throw new Problem(413, 'too-large', `The body inflates past the limit of ${limit}. Upload it to the input bucket.`);
  }
}
