import { Validator } from '@seriousme/openapi-schema-validator';
import Ajv from 'ajv/dist/2020.js';
import { expect } from 'vitest';

const ajv = new Ajv({ formats: { int64: true }, allowUnionTypes: true });

/** Checks a reply's status, type and body against the served document. A member that it omits is a fault too. */
export async function expectDescribed(apiUrl, target, { status, type, body }) {
  const specification = await (await fetch(`${apiUrl}/openapi.json`)).json();
  const { paths, components } = new Validator().resolveRefs({ specification });
  const path = `/${target.split('?')[0].replace(/^\/+|\/+$/g, '')}`;
  const [operation] = Object.values(paths[path] ?? { unknown: components });
  const { schema } = operation.responses[status].content[type.split(';')[0]];
  const closed = JSON.stringify(schema).replaceAll('"properties":', '"additionalProperties":false,"properties":');
  const validate = ajv.compile(JSON.parse(closed));
  expect(validate(body), ajv.errorsText(validate.errors)).toBe(true);
}
