import { isUtf8 } from 'node:buffer';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import type { APIGatewayProxyStructuredResultV2 } from 'aws-lambda';
import { API_ID } from './arns.ts';
import type { Metrics } from './budget-api.ts';
import type { LocalFunction } from './lambda.ts';
import type { Throttle } from './wiring.ts';

const MAX_PAYLOAD_BYTES = 10 * 1024 * 1024;
const TEXT_TYPES = /^(text\/|application\/(json|xml|javascript))/;

/** An HTTP API with one catch-all route: requests become version 2.0 events. Of throttles, it obeys only one of 0. */
export function gateway(api: LocalFunction, metrics: Metrics, throttle: Throttle): Server {
  // If it closed idle connections, it could do so just as a busy client sent on one.
  return createServer({ keepAliveTimeout: 0 }, (request, response) => {
    relay(api, request, metrics, throttle).then(
      ({ statusCode = 200, headers, body }) =>
        response.writeHead(statusCode, headers as Record<string, string>).end(body),
      () => response.destroy(), // the client went away
    );
  });
}

async function relay(
  api: LocalFunction,
  request: IncomingMessage,
  metrics: Metrics,
  throttle: Throttle,
): Promise<APIGatewayProxyStructuredResultV2> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request) {
    size += chunk.length;
    if (size <= MAX_PAYLOAD_BYTES) chunks.push(chunk);
  }
  const { rate, burst } = throttle.route ?? throttle;
  if (rate === 0 || burst === 0) return refusal(429, 'Too Many Requests');
  metrics.put(`AWS/ApiGateway Count ApiId=${API_ID}`, 1);
  metrics.put(`AWS/ApiGateway DataProcessed ApiId=${API_ID}`, size);
  // AWS refuses such a body itself. Here the function sees enough of it to give its own, clearer refusal.
  const body = Buffer.concat(chunks);
  const [, rawPath, rawQueryString] = /^([^?]*)\??(.*)$/s.exec(request.url ?? '/') as string[];
  const query = new URLSearchParams(rawQueryString);
  const isText = TEXT_TYPES.test(request.headers['content-type'] ?? '') && isUtf8(body);
  const began = performance.now();
  const { value, error } = await api.invoke({
    version: '2.0',
    routeKey: '$default',
    rawPath,
    rawQueryString,
    headers: request.headers,
    ...(query.size > 0 && {
      queryStringParameters: Object.fromEntries([...query.keys()].map((name) => [name, query.getAll(name).join(',')])),
    }),
    requestContext: { stage: '$default', http: { method: request.method, path: rawPath, sourceIp: '127.0.0.1' } },
    ...(size > 0 && { body: body.toString(isText ? 'utf8' : 'base64') }),
    isBase64Encoded: size > 0 && !isText,
  });
  metrics.put(`AWS/Lambda Duration FunctionName=${api.spec.name}`, performance.now() - began);
  return error ? refusal(500, 'Internal Server Error') : (value as APIGatewayProxyStructuredResultV2);
}

function refusal(statusCode: number, message: string): APIGatewayProxyStructuredResultV2 {
  return { statusCode, headers: { 'content-type': 'application/json' }, body: JSON.stringify({ message }) };
}
