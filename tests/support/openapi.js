import { Validator } from '@seriousme/openapi-schema-validator';
import Ajv from 'ajv/dist/2020.js';
import { expect } from 'vitest';

const ajv = new Ajv({ formats: { int64: true }, allowUnionTypes: true, allErrors: true });

/** Checks a reply's status, type and body against the served document, which allows fields that it lacks. */
export async function expectDescribed(apiUrl, target, reply) {
  const validate = ajv.compile(await schemaOf(apiUrl, target, reply));
  expect(validate(reply.body), ajv.errorsText(validate.errors)).toBe(true);
}

/** The fields of a reply that the served document lacks, as "/stops/0/light". */
export async function undescribedFields(apiUrl, target, reply) {
  const schema = JSON.stringify(await schemaOf(apiUrl, target, reply));
  const validate = ajv.compile(
    JSON.parse(schema.replaceAll('"properties":', '"additionalProperties":false,"properties":')),
  );
  validate(reply.body);
  return (validate.errors ?? [])
    .filter(({ keyword }) => keyword === 'additionalProperties')
    .map(({ instancePath, params }) => `${instancePath}/${params.additionalProperty}`);
}

async function schemaOf(apiUrl, target, { status, type }) {
  const specification = await (await fetch(`${apiUrl}/openapi.json`)).json();
  const { paths, components } = new Validator().resolveRefs({ specification });
  const path = `/${target.split('?')[0].replace(/^\/+|\/+$/g, '')}`;
  const [operation] = Object.values(paths[path] ?? { unknown: components });
  return operation.responses[status].content[type.split(';')[0]].schema;
}
