import type { InputError } from '../../core/input/errors.ts';

export interface HttpRequest {
  method: string;
  path: string;
  query: Record<string, string | undefined>;
  /** Names are in lower case. */
  headers: Record<string, string | undefined>;
  body: Buffer;
}

export interface Reply {
  status: number;
  headers: Record<string, string>;
  body: string;
  /** A problem's code, for the log. */
  code?: string;
}

export const TITLES = {
  400: 'Bad Request',
  404: 'Not Found',
  405: 'Method Not Allowed',
  413: 'Content Too Large',
  422: 'Unprocessable Content',
  500: 'Internal Server Error',
} as const;

/** Thrown to answer with an RFC 9457 problem. */
export class Problem extends Error {
  readonly status: keyof typeof TITLES;
  readonly #code: string;
  readonly #members: object;

  constructor(status: keyof typeof TITLES, code: string, detail: string, members: object = {}) {
    super(detail);
    this.status = status;
    this.#code = code;
    this.#members = members;
  }

  static badTest({ code, message, line, column }: InputError): Problem {
    return new Problem(422, code, message, { line, column });
  }

  reply(headers: Record<string, string> = {}): Reply {
    const { status, message: detail } = this;
    const code = this.#code;
    const problem = { type: 'about:blank', title: TITLES[status], status, detail, code, ...this.#members };
    return { ...json(problem), status, code, headers: { ...headers, 'content-type': 'application/problem+json' } };
  }
}

export function json(value: object): Reply {
  return { status: 200, headers: { 'content-type': 'application/json' }, body: `${JSON.stringify(value)}\n` };
}
