import type { APIGatewayProxyEventV2, APIGatewayProxyStructuredResultV2, Context } from 'aws-lambda';
import { log, metric } from '../lib/service/http/log.ts';
import { respond } from '../lib/service/http/router.ts';

/** The caller controls the path and the user agent, and logs are billed by the byte, so both are truncated. */
const LOGGED_CHARACTERS = 120;

export async function handler(
  event: APIGatewayProxyEventV2,
  context: Context,
): Promise<APIGatewayProxyStructuredResultV2> {
  const request = {
    method: event.requestContext.http.method,
    path: event.rawPath,
    query: event.queryStringParameters ?? {},
    headers: event.headers ?? {},
    body: Buffer.from(event.body ?? '', event.isBase64Encoded ? 'base64' : 'utf8'),
  };
  const { status, headers, body, code } = await respond(request, ({ name, message, stack }) => {
    log(context, 'ERROR', 'Could not answer', { error: { name, message, stack } });
  });
  log(context, 'INFO', 'Answered', {
    method: request.method,
    path: request.path.slice(0, LOGGED_CHARACTERS),
    address: event.requestContext.http.sourceIp,
    userAgent: request.headers['user-agent']?.slice(0, LOGGED_CHARACTERS),
    status,
    code,
    bytes: request.body.length,
    ...metric('ReplyBytes', Buffer.byteLength(body)),
  });
  return { statusCode: status, headers, body };
}
