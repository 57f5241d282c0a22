import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { codeOf } from './source-text.ts';

/** "public", and then the name that follows "class" or the like. */
const PUBLIC_TYPE = /\bpublic\b.*?\b(?:class|interface|enum|record)\s+([\p{L}\d_$]+)/su;
const INNERMOST_BRACES = /\{[^{}]*\}/g;

/** Java wants a file to be named after its public class. */
export function javaFileName(text: string): string | undefined {
  return PUBLIC_TYPE.exec(topLevelOf(text))?.[1].concat('.java');
}

/** Java source without its comments, strings and all that is inside braces. */
function topLevelOf(text: string): string {
  let code = codeOf(text);
  while (code.search(INNERMOST_BRACES) >= 0) code = code.replace(INNERMOST_BRACES, '\n');
  return code.replaceAll(';', '\n');
}

/** Picks the class to run. Prefers a `main(String[])`, then the class named after the file, then Main. */
export function mainClassOf(folder: string, name: string, text: string): string {
  const own = basename(name, '.java');
  const declared = new Set([own, ...(topLevelOf(text).match(/[\p{L}\d_$]+/gu) ?? [])]);
  const classes = readdirSync(folder, { recursive: true, encoding: 'utf8' }).flatMap((path) => {
    const simple = basename(path, '.class');
    const isOurs = path.endsWith('.class') && declared.has(simple.split('$')[0]);
    const bytes = isOurs ? readFileSync(join(folder, path)) : undefined;
    if (!bytes?.includes('\x01\0\x04main')) return [];
    const rank =
      4 * Number(bytes.includes('([Ljava/lang/String;)V')) + 2 * Number(simple === own) + Number(simple === 'Main');
    return { rank, name: path.slice(0, -'.class'.length).replace(/[/\\]/g, '.') };
  });
  return classes.sort((a, b) => b.rank - a.rank)[0]?.name ?? own;
}
