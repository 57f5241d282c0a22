/** What S3 clients other than the JavaScript SDK need, and fauxqs lacks. */
import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import type { buildApp } from 'fauxqs';
import { escapeXml, unescapeXml } from '../../node_modules/fauxqs/dist/common/xml.js';

const OWNER = '<ID>local</ID><DisplayName>local</DisplayName>';
const GRANTEE = `<Grantee xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="CanonicalUser">${OWNER}</Grantee>`;
const GRANTS = `<AccessControlList><Grant>${GRANTEE}<Permission>FULL_CONTROL</Permission></Grant></AccessControlList>`;

/** Clients read these and write them back when they copy an object. A write changes nothing here. */
const FIXED_SETTINGS = new Map([
  ['acl', `<AccessControlPolicy><Owner>${OWNER}</Owner>${GRANTS}</AccessControlPolicy>`],
  ['tagging', '<Tagging><TagSet/></Tagging>'],
  ['location', '<LocationConstraint/>'],
]);
/** The parameters without a value that fauxqs knows. It would take any other, as in "PUT /1.in?retention", for the object. */
const KNOWN_FLAGS = [
  'uploads',
  'delete',
  'attributes',
  'lifecycle',
  'notification',
  'prefix',
  'delimiter',
  'marker',
  'start-after',
];
const NAME_IN_LISTING = /<(Key|Prefix|Delimiter|Marker|NextMarker|StartAfter)>([^<]*)/g;

export function serveOtherClients(app: ReturnType<typeof buildApp>): void {
  // fauxqs's own parser stops at 11 MiB.
  app.addContentTypeParser('*', (_request: unknown, body: Readable) => buffer(body));

  app.addHook('preHandler', async (request, reply) => {
    const query = request.query as Record<string, string>;
    const setting = Object.keys(query).find((name) => query[name] === '' && !KNOWN_FLAGS.includes(name));
    if (setting !== undefined) {
      const xml = FIXED_SETTINGS.get(setting);
      reply.type('application/xml');
      if (xml) return reply.send(request.method === 'GET' ? xml : '');
      return reply
        .code(501)
        .send('<Error><Code>NotImplemented</Code><Message>The local cloud lacks that</Message></Error>');
    }
    // fauxqs reads "&quot;" in XML, but not "&#34;".
    if (request.method === 'POST' && ('uploadId' in query || 'delete' in query)) {
      request.body = String(request.body).replace(/&#(x[\da-f]+|\d+);/gi, (_, code) =>
        escapeXml(String.fromCodePoint(Number(`0${code}`))),
      );
    }
    return undefined;
  });

  app.addHook('onSend', async (request, _reply, body) => {
    if (typeof body !== 'string' || !body.includes('<ListBucketResult')) return body;
    // An XML parser reads a bare CR as LF.
    if ((request.query as Record<string, string>)['encoding-type'] !== 'url') return body.replaceAll('\r', '&#13;');
    return body
      .replace(NAME_IN_LISTING, (_, tag, name) => `<${tag}>${urlEncoded(unescapeXml(name))}`)
      .replace('</ListBucketResult>', '<EncodingType>url</EncodingType>$&');
  });
}

function urlEncoded(name: string): string {
  return encodeURIComponent(name).replaceAll('%2F', '/').replaceAll('%20', '+');
}
