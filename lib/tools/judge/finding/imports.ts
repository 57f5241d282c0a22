/** Finds the files that a source file refers to: a script's imports, C's includes or Rust's modules. */

/** "import late.road as r, sys" */
const PYTHON_IMPORT = /^[ \t]*import[ \t]+([^#;\n]+)/gm;
/** "from late import road", whose names may be modules too, and may go on over several lines in brackets. */
const PYTHON_FROM = /^[ \t]*from[ \t]+([\p{L}\d_.]+)[ \t]+import[ \t]*(\([^)]*|[^#;\n]*)/gmu;
/** "require('./road')", "from '../road.js'" and "import('./road.mjs')" */
const JAVASCRIPT = /\b(?:require|from|import)\s*\(?\s*['"`]([^'"`\n]+?)(?:\.[cm]?js)?['"`]/g;
/** '#include "road.h"', which stands for road.cpp too. */
const INCLUDE = /^[ \t]*#[ \t]*include[ \t]*"([^"\n]+?)(?:\.\w+)?"/gm;
/** "pub mod road;" */
const RUST_MODULE = /^[ \t]*(?:pub(?:\(\w+\))? )?mod (\w+);/gm;

/** Returns a predicate for whether `text` imports the file at a path. */
export function importsOf(text: string): (path: string) => boolean {
  const dotted = [
    ...[...text.matchAll(PYTHON_IMPORT)].flatMap(([, list]) => namesIn(list)),
    ...[...text.matchAll(PYTHON_FROM)].flatMap(([, from, list]) => [
      from,
      ...namesIn(list).map((name) => `${from}.${name}`),
    ]),
  ];
  const paths = [
    ...dotted.map((name) => name.replaceAll('.', '/')),
    ...[JAVASCRIPT, INCLUDE, RUST_MODULE].flatMap((pattern) => [...text.matchAll(pattern)].map(([, path]) => path)),
  ];
  const endings = paths.map((path) => path.replace(/^[./]*/, '/'));
  return (path) => {
    const module = `/${path.replace(/\.[^.]*$/, '')}`;
    const folder = module.replace(/\/(__init__|index|mod)$/, '');
    return endings.some((ending) => module.endsWith(ending) || folder.endsWith(ending));
  };
}

function namesIn(list: string): string[] {
  return list
    .replace(/#.*/g, '')
    .split(',')
    .flatMap((item) => item.match(/[\p{L}\d_.]+/u)?.[0] ?? []);
}

/** The file names in a C or C++ file's own includes. */
export function includesOf(text: string): string[] {
  return [...text.matchAll(INCLUDE)].map(([line]) => line.replace(/^.*["/](?=.)|"$/g, ''));
}
