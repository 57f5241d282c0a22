import { grouped } from '../../base/counts.ts';
import { excerpt } from '../../base/quoting.ts';
import { errorOf, unlessThrown } from '../../base/thrown.ts';
import { InputError } from '../../core/input/errors.ts';
import { describeField, fieldAt } from '../../core/input/fields.ts';
import { Problem } from './exchange.ts';

const SHAPE = 'Send { "t": 10, "lights": [{ "green": 4, "offset": 2 }, ...], "gaps": [1, ...] }.';
/** As in "{\"t\": 7, perhaps with escaped line breaks before the name. */
const JSON_IN_A_STRING = /^"(\s|\\[nrt])*\{(\s|\\[nrt])*\\"/;

/** JSON.parse uses up to 300 bytes per object, array or string. A test that fills the largest body has 335,000. */
const MOST_PARTS = 500_000;

/** Converts a JSON body to the contest format, and returns any other body unchanged. */
export function contestText(content: Uint8Array): Uint8Array | string {
  const start = String.fromCharCode(...content.subarray(0, 256)).replace(/^(\xef\xbb\xbf)?\s*/, '');
  if (JSON_IN_A_STRING.test(start)) throw malformed('it was encoded twice, and so is a string. Encode it only once');
  // Given text and a JSON content type, axios sends a JSON string.
  if (start.startsWith('"'))
    return unlessThrown<string>(() => JSON.parse(new TextDecoder().decode(content))) ?? content;
  return /^\{(?!\\rtf)/.test(start) ? jsonTestAsText(content) : content;
}

/** The test is checked here, so that errors name members rather than lines. */
function jsonTestAsText(content: Uint8Array): string {
  const { t, lights, gaps } = parseJson(content);
  if (!Array.isArray(lights) || !Array.isArray(gaps)) throw malformed('"lights" and "gaps" must be arrays');
  const n = lights.length;
  let index = 0;
  const checked = (value: unknown, path: string): number => {
    if (typeof value !== 'number') throw malformed(`${path} must be a number`);
    const field = fieldAt(index++, n, t as number);
    if (Number.isInteger(value) && value >= field.min && value <= field.max) return value;
    const code = Number.isInteger(value) ? 'out-of-range' : 'not-an-integer';
    throw new InputError(code, `${path} is ${value}, but expected ${describeField(field)}.`);
  };
  const lines = [`${checked(n, 'The length of lights')} ${checked(t, 't')}`];
  for (const [i, light] of lights.entries()) {
    lines.push(`${checked(light?.green, `lights[${i}].green`)} ${checked(light?.offset, `lights[${i}].offset`)}`);
  }
  if (gaps.length !== n - 1) {
    const code = gaps.length < n - 1 ? 'too-few-numbers' : 'too-many-numbers';
    throw new InputError(code, `The length of gaps is ${gaps.length}, but expected ${n - 1}, one less than of lights.`);
  }
  return `${lines.join('\n')}\n${gaps.map((gap: unknown, i) => checked(gap, `gaps[${i}]`)).join(' ')}\n`;
}

function parseJson(content: Uint8Array): Record<string, unknown> {
  const json = new TextDecoder().decode(content);
  if (partsIn(json) > MOST_PARTS) {
    throw malformed(`it has over ${grouped(MOST_PARTS)} objects, arrays and strings, which is more than a test needs`);
  }
  try {
    return JSON.parse(json);
  } catch (error) {
    throw malformed(`it does not parse: ${excerpt(errorOf(error).message, 120)}`);
  }
}

/** Counts objects, arrays and strings. The two names in each light take no memory, and are left out. */
function partsIn(json: string): number {
  let count = 0;
  for (let at = 0; at < json.length; at++) {
    if (json[at] === '{' || json[at] === '[') count++;
    if (json[at] !== '"') continue;
    if (!json.startsWith('"green"', at) && !json.startsWith('"offset"', at)) count++;
    for (at++; at < json.length && json[at] !== '"'; at++) {
      if (json[at] === '\\') at++;
    }
  }
  return count;
}

function malformed(reason: string): Problem {
  return new Problem(400, 'bad-json', `The body is JSON, but ${reason}. ${SHAPE}`);
}
