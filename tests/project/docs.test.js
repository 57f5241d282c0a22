import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path/posix';
import { expect, test } from 'vitest';

const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  'CHANGELOG.md',
  'SECURITY.md',
  ...readdirSync('docs').map((name) => `docs/${name}`),
].filter((name) => name.endsWith('.md'));

const linksOf = (page) =>
  [...readFileSync(page, 'utf8').matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].map(([, path, anchor]) => ({
    file: path ? join(dirname(page), path) : page,
    anchor,
  }));
const anchorsOf = (page) =>
  [...readFileSync(page, 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test.each(PAGES)('every link in %s leads to a file and its heading', (page) => {
  const links = linksOf(page);
  expect(links).not.toEqual([]);
  expect(
    links.filter(({ file, anchor }) => !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor))),
  ).toEqual([]);
});

test.each(PAGES)('%s links only to what the package ships', (page) => {
  const shipped = ['README.md', 'LICENSE', ...JSON.parse(readFileSync('package.json', 'utf8')).files];
  expect(linksOf(page).filter(({ file }) => !shipped.includes(file.split('/')[0]))).toEqual([]);
});

test('every path of the repository that a page names is there', () => {
  const paths = PAGES.flatMap(
    (page) =>
      readFileSync(page, 'utf8').match(
        /(?<=`)(lib|scripts|assets|tests|functions|service|batch|core)\/[a-z][\w./-]*(?=`)/g,
      ) ?? [],
  );
  expect(paths.length).toBeGreaterThan(40);
  // The path of one upload leaves out "lib/".
  expect(paths.filter((path) => !existsSync(path) && !existsSync(`lib/${path}`))).toEqual([]);
});

/** Those for solving. The types of what the service stores have their samples in docs/backend.md. */
const EXPORTS = [...readFileSync('lib/index.ts', 'utf8').matchAll(/\{ (.*) \} from '(\.\/core.*)'/g)].flatMap(
  ([, names, path]) => names.split(', ').map((name) => [name.replace('type ', ''), join('lib', path)]),
);

test.each(EXPORTS)("the example in %s's comment prints what it says", async (name, path) => {
  const example = new RegExp(`@example\\n((?: \\* .*\\n)+) \\*/\\nexport \\w+ ${name}\\b`).exec(
    readFileSync(path, 'utf8'),
  )[1];
  const code = example.replace(/^ \* /gm, '');
  const script = `import { InputError, solve, solveStream } from 'late-for-work';\n${code}`;
  const printed = execFileSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8' });
  expect(printed.trim()).toBe(/\/\/ (.*)/.exec(code)[1]);
});

test("the changelog's latest release is this version", () => {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect(/^## (\d.*)/m.exec(readFileSync('CHANGELOG.md', 'utf8'))[1]).toBe(version);
});
