import { expect, test } from 'vitest';
import { mapLimited } from '../../../lib/base/concurrency.ts';
import { familyOf } from '../../../lib/batch/grading/names/family.ts';
import { seeded } from '../../../lib/core/suite/random.ts';
import { Finder } from '../../../lib/service/pipeline/finder.ts';
import { inByteOrder } from './byte-order.js';
import { useServer } from './server.js';

const server = useServer();

test('the finder finds, in few requests, exactly what a search of every key would', async () => {
  const random = seeded(5);
  const pick = (items) => items[random(items.length)];
  const anyCase = (name) => [...name].map((letter) => (random(3) ? letter : letter.toUpperCase())).join('');
  const forms = [
    'X.in',
    'X.in.gz',
    'X.ans',
    'X.out',
    'X.txt',
    'in/X.txt',
    'out/X.txt',
    'inputX.txt',
    'outputX.txt',
    'X',
    'X.a',
    'X.in.txt.ans',
    'r.in.X',
    'r.out.X',
    'test_in/X',
    'test_answers/X',
    'I.X',
    'O.X',
  ];
  const name = () => `find/${anyCase(pick(forms).replace('X', pick(['1', '10', 'a', 'ab', 'a.b', 'é', 'я_', 'z'])))}`;
  const keys = [...new Set(Array.from({ length: 400 }, name))];
  await mapLimited(keys, 8, (key) => server.input.overwrite(key, ''));
  let requests = 0;
  const counting = { page: (...args) => ++requests && server.input.page(...args) };
  const tests = keys.slice(0, 150);
  const remembering = new Finder(server.input, tests, 7);
  for (const key of tests) {
    const family = inByteOrder(keys.filter((other) => familyOf(other) === familyOf(key)));
    for (const finder of [new Finder(counting), remembering]) {
      expect((await finder.find(key)).map((object) => object.key)).toEqual(family);
    }
  }
  expect(requests / tests.length).toBeLessThan(6);
});
