/** npm run build: the function bundles, the page, the library with its types, and the command, into dist/. */
import { execFile } from 'node:child_process';
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { isDeepStrictEqual, promisify } from 'node:util';
import { type BuildOptions, build, type Plugin, transform } from 'esbuild';
import { LOOK } from '../lib/batch/report/look.ts';
import { filesBelow } from '../lib/tools/disk/files.ts';
import { FUNCTION_BUNDLE, ROOT } from './bundle.ts';
import { licenceNotices } from './licences.ts';

const DIST = join(ROOT, 'dist');

/** The build is made here, so that one that fails leaves dist/ as it was. */
const DRAFT = join(ROOT, `.build/dist-${process.pid}`);

/** What is published runs on a user's own Node. Its dependencies are bundled, so that the package installs alone. */
const PUBLISHED: BuildOptions = {
  absWorkingDir: ROOT,
  bundle: true,
  mainFields: FUNCTION_BUNDLE.mainFields,
  platform: 'node',
  format: 'esm',
  target: 'node20',
  outdir: DRAFT,
  logLevel: 'warning',
};

/**
 * Importing one of Node's own modules loads all that it could ever need, which is a fifth of a short command's time.
 * This also serves the `require` calls of bundled CommonJS, which an ES module cannot make.
 */
const LAZY_BUILT_INS: Plugin = {
  name: 'lazy-built-ins',
  setup(builder): void {
    builder.onResolve({ filter: /^[a-z]/ }, ({ path, kind }) => {
      if (!isBuiltin(path)) return undefined;
      return { path, namespace: kind === 'dynamic-import' ? 'awaited' : 'built-in', sideEffects: false };
    });
    // A chunk made of CommonJS has no named exports. But awaiting one that exports `then` gives what that resolves to.
    builder.onLoad({ filter: /^/, namespace: 'awaited' }, ({ path }) => ({
      contents: `export function then(resolve) {
        const builtIn = process.getBuiltinModule('${path}');
        resolve(Object.create(builtIn, { default: { value: builtIn } }));
      }`,
    }));
    builder.onLoad({ filter: /^/, namespace: 'built-in' }, ({ path }) => ({
      contents: `module.exports = process.getBuiltinModule('${path}');`,
    }));
  },
};

/** Minified, so that Node compiles less. Names stay, for stack traces. */
const COMMAND: BuildOptions = { ...PUBLISHED, minifyWhitespace: true, minifySyntax: true, lineLimit: 200 };

/** Keeps the other commands out of cli.js, so that a plain `solve` loads that one file and no chunks. */
const PROGRAM_APART: Plugin = {
  name: 'program-apart',
  setup(builder): void {
    builder.onResolve({ filter: /^\.\/program\.ts$/ }, () => ({ path: './cli/chunks/program.js', external: true }));
  },
};

process.on('exit', () => rmSync(DRAFT, { recursive: true, force: true }));

const [command] = await Promise.all([
  build({
    ...COMMAND,
    entryPoints: { 'cli/chunks/program': 'lib/tools/cli/program.ts' },
    splitting: true,
    chunkNames: 'cli/chunks/[name]-[hash]',
    metafile: true,
    plugins: [LAZY_BUILT_INS],
  }),
  build({ ...COMMAND, entryPoints: { cli: 'lib/tools/cli/main.ts' }, plugins: [LAZY_BUILT_INS, PROGRAM_APART] }),
  build({
    ...FUNCTION_BUNDLE,
    entryPoints: readdirSync(join(ROOT, 'functions')).map((file) => `functions/${file}`),
    outdir: join(DRAFT, 'functions'),
    entryNames: '[name]/index',
    outExtension: { '.js': '.cjs' },
  }),
  // The local cloud starts many of these, and loading TypeScript would double their start.
  build({ ...PUBLISHED, entryPoints: { 'local-runtime': 'scripts/local-cloud/runtime.ts' } }),
  build({ ...PUBLISHED, entryPoints: { index: 'lib/index.ts' } }),
  build({ ...PUBLISHED, entryPoints: { index: 'lib/index.ts' }, format: 'cjs', outExtension: { '.js': '.cjs' } }),
  promisify(execFile)(
    process.execPath,
    ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.types.json', '--outDir', join(DRAFT, 'types')],
    {
      cwd: ROOT,
    },
  ),
]);
writeFileSync(join(DRAFT, 'THIRD-PARTY-NOTICES.txt'), licenceNotices(command.metafile));
mkdirSync(join(DRAFT, 'assets'));
const pageHtml = await buildPage();
for (const folder of ['functions/api', 'assets']) writeFileSync(join(DRAFT, folder, 'page.html'), pageHtml);
// TypeScript takes declarations for CommonJS only below a package.json that says so.
cpSync(join(DRAFT, 'types'), join(DRAFT, 'types-cjs'), { recursive: true });
writeFileSync(join(DRAFT, 'types-cjs/package.json'), '{ "type": "commonjs" }\n');
chmodSync(join(DRAFT, 'cli.js'), 0o755);
// Every script builds first, and a command or a local cloud may be running from dist/ at the time.
if (!existsSync(DIST) || !isDeepStrictEqual(filesIn(DIST), filesIn(DRAFT))) {
  rmSync(DIST, { recursive: true, force: true });
  renameSync(DRAFT, DIST);
}

/** Each file's bytes, by its path in the folder. */
function filesIn(folder: string): Map<string, Buffer> {
  const files = [...filesBelow(Buffer.from(folder))].filter(({ fault }) => !fault);
  return new Map(files.map(({ name, path }) => [name, readFileSync(path)]));
}

/** The web page as one file, with its script and its style inside. */
async function buildPage(): Promise<string> {
  const [script, style] = await Promise.all(['app.ts', 'page.css'].map(bundled));
  const { code: look } = await transform(LOOK, { loader: 'css', minify: true });
  return readFileSync(join(ROOT, 'lib/page/page.html'), 'utf8')
    .replace(/^ +/gm, '')
    .replace('</style>', (end) => look + style + end)
    .replace('<script type="module">', (start) => start + script);
}

async function bundled(file: string): Promise<string> {
  const entryPoints = [join(ROOT, 'lib/page', file)];
  const { outputFiles } = await build({ entryPoints, bundle: true, minify: true, format: 'esm', write: false });
  return outputFiles[0].text;
}
