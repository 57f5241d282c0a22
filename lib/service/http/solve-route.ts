import { excerpt } from '../../base/quoting.ts';
import { type Proved, prove } from '../../core/proof/prove.ts';
import { inflatedBody } from './body.ts';
import { type HttpRequest, json, Problem, type Reply } from './exchange.ts';
import { contestText } from './json-test.ts';
import { MAX_STOPS } from './limits.ts';

export async function solveRoute(request: HttpRequest): Promise<Reply> {
  const options = { explain: flagIn(request, 'explain'), strict: flagIn(request, 'strict') };
  const content = await inflatedBody(request);
  const solution = prove(contestText(content), options);
  if ('flaw' in solution) throw new Error(`The solver is broken: ${solution.flaw}.`);
  return replyWith(solution, request);
}

function replyWith(solution: Proved, request: HttpRequest): Reply {
  if (prefersText(request.headers.accept ?? '')) {
    return { status: 200, headers: { 'content-type': 'text/plain; charset=utf-8' }, body: `${solution.answer}\n` };
  }
  const { stops = [] } = solution;
  return json(
    stops.length > MAX_STOPS ? { ...solution, stops: stops.slice(0, MAX_STOPS), stopsTruncated: true } : solution,
  );
}

function flagIn({ query }: HttpRequest, name: string): boolean {
  const value = query[name] ?? 'false';
  if (/^(true|1|)$/i.test(value)) return true;
  if (/^(false|0)$/i.test(value)) return false;
  throw new Problem(400, 'bad-parameter', `${name} is ${excerpt(value)}, but must be true or false.`);
}

/** Each type gets the q of the most specific range that matches it. JSON wins a tie, since many clients list both. */
function prefersText(accept: string): boolean {
  const weights = new Map<string, number>();
  for (const item of accept.toLowerCase().split(',')) {
    weights.set(item.split(';')[0].trim(), Number(/;\s*q=([\d.]+)/.exec(item)?.[1] ?? 1));
  }
  const weight = (type: string): number =>
    weights.get(type) ?? weights.get(`${type.split('/')[0]}/*`) ?? weights.get('*/*') ?? 0;
  return weight('text/plain') > weight('application/json');
}
