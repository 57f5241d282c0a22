/** The licence notices of the packages that a bundle holds. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Metafile } from 'esbuild';
import { append } from '../lib/base/lists.ts';
import { ROOT } from './bundle.ts';

/** The start of a path, such as "node_modules/a/node_modules/@b/c". */
const PACKAGE_FOLDER = /^.*node_modules\/(@[^/]+\/)?[^/]+/;
const LICENCE_FILE = /^(licen[cs]e|notice|copying)/i;
const NO_FILE = 'These packages name their licence, but have no file of it. Its terms are those given for others here.';

/** Packages with the same text share one copy of it. */
export function licenceNotices({ outputs }: Metafile): string {
  const paths = Object.values(outputs).flatMap(({ inputs }) => Object.keys(inputs));
  const folders = new Set(paths.flatMap((path) => PACKAGE_FOLDER.exec(path)?.[0] ?? []));
  const packagesByText = new Map<string, string[]>();
  for (const folder of [...folders].sort()) {
    const read = (file: string): string => readFileSync(join(ROOT, folder, file), 'utf8').trim();
    const { name, version, license, author } = JSON.parse(read('package.json'));
    const credit = author ? `, by ${author.name ?? author}` : '';
    const files = readdirSync(join(ROOT, folder)).filter((file) => LICENCE_FILE.test(file));
    append(packagesByText, files.map(read).join('\n\n') || NO_FILE, `${name} ${version} (${license})${credit}`);
  }
  const notices = [...packagesByText].map(([text, packages]) => `${packages.join('\n')}\n\n${text}\n`);
  return ['The late-for-work command includes code from these packages.\n', ...notices].join(`\n${'-'.repeat(80)}\n\n`);
}
