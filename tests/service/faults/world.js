import { gzipSync } from 'node:zlib';
import { expect } from 'vitest';
import { zip, zipOfOwnShard } from '../../support/archives.js';
import { testOf } from '../../support/layouts.js';
import { s3Event } from '../../support/stack.js';

/** Each loose test's answer name, and where its expected answer may be, best first. */
export const LAYOUTS = {
  'a.in': ['a.ans', 'a.ans', 'a.out'],
  'a.in.gz': ['a.ans', 'a.ans', 'a.out'],
  'b.in': ['b.ans'],
  'c.in': ['c.ans'],
  'x.in': ['x.ans'],
  'in1.txt': ['in1.txt.ans', 'ans1.txt'],
  'test_in/g/1': ['test_in/g/1.a', 'test_in/g/1.a', 'test_out/g/1'],
  'road.in.1a': ['road.out.1a', 'road.out.1a'],
};

/** Too large to share a regrade's shard. */
export const LARGE_ARCHIVE = 'd.zip';

function bytesOf(key, value) {
  if (key.endsWith('.zip')) {
    const tests = Object.fromEntries(Object.entries(value ?? {}).map(([name, each]) => [name, testOf(each)]));
    return value ? (key === LARGE_ARCHIVE ? zipOfOwnShard : zip)(tests) : 'not a zip';
  }
  if (key.endsWith('.gz')) return gzipSync(testOf(value));
  return key in LAYOUTS ? testOf(value) : `${value}\n`;
}

export const answerNameOf = (test) => LAYOUTS[test]?.[0] ?? test.replace(/in$/, 'ans');

/** The input bucket as the user left it, and what its outputs must be, worked out without the service's code. */
export class World {
  /** By key: a test's answer, an expected answer, or an archive's { name: answer }. Null is invalid. */
  files = new Map();

  constructor(scheduler) {
    this.scheduler = scheduler;
    this.lane = scheduler.lane;
  }

  /** Writes an object, or deletes it for undefined. */
  async change(key, value) {
    this.scheduler.trace.push(`user sets ${key} to ${JSON.stringify(value)}`);
    if (value === undefined) {
      if (!this.files.delete(key)) return;
      await this.lane.input.delete(key);
    } else {
      this.files.set(key, value);
      await this.lane.input.overwrite(key, bytesOf(key, value));
    }
    this.scheduler.send({ id: 'upload', event: () => s3Event(key) });
  }

  /** The answer that belongs under an answer name, if any input has that name. */
  answerFor(name) {
    const owner = Object.keys(LAYOUTS).find((test) => answerNameOf(test) === name && this.files.has(test));
    if (owner) return this.files.get(owner);
    const [archive, entry] = name.replace(/ans$/, 'in').split('/');
    return entry && this.files.has(archive) ? (this.files.get(archive)?.[entry] ?? null) : undefined;
  }

  async expectSettled(keys = this.files.keys()) {
    const stored = new Map();
    for (const { key } of await this.lane.output.list('')) {
      if (!key.startsWith('regrades/')) stored.set(key, (await this.lane.output.read(key)).text);
    }
    const result = (key) => JSON.parse(stored.get(`results/${key}.json`) ?? 'null');
    const expectTest = (key, value, expected) => {
      const name = answerNameOf(key);
      const answer = this.answerFor(name);
      expect(stored.get(`answers/${name}`), name).toBe(answer === null ? undefined : `${answer}\n`);
      const found = result(key);
      expect(found?.verdict, key).toEqual(verdictOf(value, expected));
      expect(found?.answer, key).toEqual(value ?? undefined);
      expect(found?.expected?.text, key).toEqual(expected?.toString());
    };

    const etags = new Map((await this.lane.input.list('')).map(({ key, etag }) => [key, etag]));
    for (const key of keys) {
      const value = this.files.get(key);
      if (value === undefined) continue;
      const [, ...places] = LAYOUTS[key] ?? [];
      const expected = places.map((place) => this.files.get(place)).find((each) => each !== undefined);
      // Prose is a bad test only under a name that ends in ".in", or beside an expected answer.
      const isProse = key in LAYOUTS && value === null && expected === undefined && !/\.in(\.gz)?$/.test(key);
      if (isProse) expect(stored.get(`answers/${answerNameOf(key)}`), `the answer of ${key}`).toBeUndefined();
      if (isProse || !(key in LAYOUTS || key.endsWith('.zip'))) {
        expect(result(key), `the result of ${key}`).toBeNull();
        continue;
      }
      expect(result(key)?.sources?.[key].etag, `the version of ${key}`).toBe(etags.get(key));
      if (!key.endsWith('.zip')) {
        expectTest(key, value, expected);
        continue;
      }
      const entries = Object.entries(value ?? {});
      for (const [name, each] of entries) expectTest(`${key}/${name}`, each);
      const outputs = entries.length + entries.filter(([, each]) => each !== null).length;
      expect(
        [...stored.keys()].filter((name) => name.includes(`${key}/`)),
        `the outputs of ${key}`,
      ).toHaveLength(outputs);
      expect(result(key).counts?.tests ?? result(key).verdict).toBe(value ? entries.length : 'invalid');
      const document = JSON.parse(stored.get(`archives/${key}.json`) ?? 'null');
      expect(document?.sources[key].etag, `the document of ${key}`).toBe(etags.get(key));
      const answers = document.results.map(({ answer }) => answer ?? null);
      expect(answers, `the document of ${key}`).toEqual(value ? Object.values(value) : [null]);
    }
  }
}

function verdictOf(value, expected) {
  if (value === null) return 'invalid';
  if (expected === undefined) return 'solved';
  return expected === value ? 'match' : 'mismatch';
}
