import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path/posix';
import { expect, test } from 'vitest';

/** The architecture's table, as each folder's parts in order. A folder with no parts is one place. */
const places = [...readFileSync('docs/architecture.md', 'utf8').matchAll(/^\| `(lib\/\w+\/)` .*\|(.*)\|$/gm)].flatMap(
  ([, folder, parts]) => parts.match(/[\w.]+/g)?.map((part) => folder + part) ?? folder,
);
const rankOf = (path) => places.findIndex((place) => path.startsWith(place));
const sourcesIn = (...tops) =>
  tops.flatMap((top) =>
    readdirSync(top, { recursive: true })
      .filter((name) => name.endsWith('.ts'))
      .map((name) => join(top, name.replaceAll('\\', '/'))),
  );

const importsOf = (path) =>
  [...readFileSync(path, 'utf8').matchAll(/(?:from |import\()'(\.[^']+\.ts)'/g)].map(([, to]) =>
    join(dirname(path), to),
  );

/** The imports of a folder that `isWrong` picks out. */
const wrongImports = (folder, isWrong) =>
  sourcesIn(folder).flatMap((path) =>
    importsOf(path)
      .filter((target) => isWrong(target, path))
      .map((target) => `${path} imports ${target}`),
  );

test('the architecture names every place in lib', () => {
  expect(sourcesIn('lib').filter((path) => rankOf(path) < 0)).toEqual(['lib/index.ts']);
});

test('a place imports only from those below it in the architecture', () => {
  expect(wrongImports('lib', (target, path) => rankOf(target) < rankOf(path))).toEqual([]);
});

test('the tools import nothing of the page', () => {
  expect(wrongImports('lib/tools', (target) => target.startsWith('lib/page/'))).toEqual([]);
});

test('the local cloud imports nothing of the deploy, which tries its bundles on it', () => {
  expect(wrongImports('scripts/local-cloud', (target) => target.startsWith('scripts/deployment/'))).toEqual([]);
});

test('no imports go round in a circle, even of types', () => {
  const left = new Map(sourcesIn('functions', 'lib', 'scripts').map((path) => [path, importsOf(path)]));
  for (let before = Infinity; left.size < before; ) {
    before = left.size;
    for (const [path, targets] of left) if (!targets.some((target) => left.has(target))) left.delete(path);
  }
  expect([...left.keys()]).toEqual([]);
});
