import { VERSION } from '../../base/version.ts';
import { InputError } from '../../core/input/errors.ts';
import { type HttpRequest, json, Problem, type Reply } from './exchange.ts';
import { pageRoute } from './page-route.ts';
import { solveRoute } from './solve-route.ts';

interface Route {
  method: 'GET' | 'POST';
  reply(request: HttpRequest): Reply | Promise<Reply>;
}

/** A table rather than a framework: those build on fetch's classes, whose loading would dominate a cold start. */
const ROUTES = new Map<string, Route>([
  ['/solve', { method: 'POST', reply: solveRoute }],
  ['/', { method: 'GET', reply: pageRoute }],
  ['/openapi.json', { method: 'GET', reply: async () => json((await import('./openapi.ts')).OPENAPI) }],
  ['/health', { method: 'GET', reply: () => json({ status: 'ok', version: VERSION }) }],
]);

const ALWAYS = { 'access-control-allow-origin': '*', 'x-content-type-options': 'nosniff' };

/** Answers any request. `onFault` is called with internal errors, which the client sees only as a 500. */
export async function respond(request: HttpRequest, onFault: (error: Error) => void): Promise<Reply> {
  const reply = await dispatch(request).catch((error: Error) => {
    if (error instanceof Problem) return error.reply();
    if (error instanceof InputError) return Problem.badTest(error).reply();
    onFault(error);
    return new Problem(500, 'internal', 'Something went wrong on our side. Try again.').reply();
  });
  return { ...reply, headers: { ...reply.headers, ...ALWAYS }, body: request.method === 'HEAD' ? '' : reply.body };
}

async function dispatch(request: HttpRequest): Promise<Reply> {
  // A base URL that ends in a slash gives "//solve".
  const path = `/${request.path.split('/').filter(Boolean).join('/')}`;
  const route = ROUTES.get(path);
  if (!route) {
    const known = [...ROUTES].map(([path, { method }]) => `${method} ${path}`).join(', ');
    throw new Problem(404, 'not-found', `There is nothing here. The routes are ${known}.`);
  }
  const methods = route.method === 'GET' ? ['GET', 'HEAD'] : [route.method];
  if (methods.includes(request.method)) return route.reply(request);
  const allow = [...methods, 'OPTIONS'].join(', ');
  if (request.method !== 'OPTIONS') {
    return new Problem(405, 'method-not-allowed', `Use ${route.method} for ${path}.`).reply({ allow });
  }
  const preflight = {
    'access-control-allow-methods': allow,
    'access-control-allow-headers': 'content-type, content-encoding, accept, *',
    'access-control-max-age': '86400',
  };
  return { status: 204, headers: { allow, ...preflight }, body: '' };
}
